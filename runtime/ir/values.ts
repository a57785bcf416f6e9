/** What a `Prisma.Decimal` offers that the runtime relies on. */
export interface DecimalLike {
  toFixed(): string
}

/** The significant digits to which `Prisma.Decimal` rounds the result of a calculation. */
export const DECIMAL_DIGITS = 20

/**
 * Stands for any method that an object inherits. A text column can hold 'constructor', and a stored
 * rule must not reach the real one.
 */
export const INHERITED = (): void => {}

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null)
}

/** `instanceof` would miss values from another realm, which test runners make. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

export function isDate(value: unknown): value is Date {
  return typeof value === 'object' && (value instanceof Date || tagOf(value) === 'Date')
}

export function isDecimal(value: unknown): value is DecimalLike {
  return typeof value === 'object' && tagOf(value) === 'Decimal'
}

/** Whether a value is `Prisma.skip`. Its class differs from one generated client to the next. */
export function isSkip(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  const { ifUndefined } = value as { ifUndefined?: unknown }
  return typeof ifUndefined === 'function' && Object.keys(value).length === 0
}

/** Whether a value is a row or a Json object, and not a list or the value of a column. */
export function hasFields(value: unknown): boolean {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value)
  return isObject(value) && !isList && !isDate(value) && !isDecimal(value)
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** The primitive that an arithmetic or ordering operator would turn an object into. */
export function toPrimitive(value: object, hint: 'default' | 'number'): unknown {
  const convert = (value as { [Symbol.toPrimitive]?(hint: string): unknown })[Symbol.toPrimitive]
  const result: unknown = convert ? convert.call(value, hint) : value.valueOf()
  return isObject(result) ? String(value) : result
}

/** `{ ...object, ...more }`, which V8 takes microseconds for where `more` has a new key. */
export function extended<Base extends object, const More extends object>(
  object: Base,
  more: More,
): Base & More {
  return Object.assign({}, object, more)
}

/** `filter`, without a copy if every item passes. Growing one is most of what a long list costs. */
export function kept<Item>(
  items: readonly Item[],
  passes: (item: Item) => boolean,
): readonly Item[] {
  return items.every(passes) ? items : items.filter(passes)
}
