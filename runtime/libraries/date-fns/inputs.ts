import { addDays, toDate } from 'date-fns'
import type { AnyFunction } from '../../ir/attachment.js'
import type { Kit, Recipe } from '../../predicates/libraries.js'

// How date-fns reads its arguments, which differs between its versions.

export type Entry = readonly [fn: AnyFunction, recipe: Recipe]

/** Version 2 rounds amounts, takes no text or null, and throws on an interval that runs backwards. */
export const IS_VERSION_2 = Number.isNaN(addDays(new Date(0), null as unknown as number).getTime())

/** Before version 4, null is an invalid date and not the start of 1970. */
const NULL_IS_INVALID = Number.isNaN(toDate(null as unknown as Date).getTime())

export function dateOf(kit: Kit, value: unknown): unknown {
  if (!kit.dependsOnRow(value)) return toDate(value as Date)
  if (!NULL_IS_INVALID) return kit.date(value)
  const isText = IS_VERSION_2 && kit.operate(kit.typeOf(value), '===', 'string')
  const otherwise = (): unknown => nullAsNaN(kit, value)
  return kit.date(kit.choose(isText, () => NaN, otherwise))
}

export function amountOf(kit: Kit, value: unknown): unknown {
  if (IS_VERSION_2) return kit.call(Math.trunc, nullAsNaN(kit, value))
  return kit.call(Number, value)
}

function nullAsNaN(kit: Kit, value: unknown): unknown {
  return kit.choose(
    kit.operate(value, '===', null),
    () => NaN,
    () => value,
  )
}

/** Leaves the work to the real function, which the query runs to find its bounds. */
export function onCalendar(
  kit: Kit,
  name: string,
  fn: AnyFunction,
  args: readonly unknown[],
  options?: unknown,
): unknown {
  if (!isFixed(kit, options)) return refuseOptions(kit, name)
  const run = (...values: unknown[]): Date | number =>
    Reflect.apply(fn, undefined, [...values, options]) as Date | number
  return kit.onCalendar(`${name}()`, { run }, ...args)
}

/** Whether an object of options is the same for every row. */
export function isFixed(kit: Kit, options: unknown): boolean {
  return ![options, ...Object.values(options ?? {})].some(kit.dependsOnRow)
}

export function refuseOptions(kit: Kit, name: string): unknown {
  return kit.refuse(`The options of ${name}() depend on the row.`, 'Give it plain options.')
}

/** Whether an argument makes date-fns work in another zone than the process's. */
export function choosesZone(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  if ('getHours' in value) return !`${value.getHours}`.includes('[native code]')
  return (value as { in?: unknown }).in !== undefined
}

/** The keys give the names for messages, since a minifier renames the functions. */
export function entries(
  functions: Record<string, AnyFunction>,
  recipeOf: (name: string, fn: AnyFunction) => Recipe,
): Entry[] {
  return Object.entries(functions).map(([name, fn]) => [fn, recipeOf(name, fn)])
}
