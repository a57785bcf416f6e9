import type { Model } from '../../../ir/model.js'
import { isDate, isDecimal, isSkip } from '../../../ir/values.js'
import { tagged } from '../../../targets/prisma/target.js'
import { isPrismaConstant } from '../../private/config.js'
import { malformed, notA, strayFunction } from '../errors.js'
import { isArgs, type Args } from '../objects.js'

// Prisma's serializer reads inherited keys, calls `toJSON`, passes over `undefined` and
// `Prisma.skip`, and lets two reserved keys stand for anything at all. These functions read each
// part of the arguments once, in that same way, and give a copy that has no such surprise left.

/** What the parser needs to know of the client. */
export interface Reader {
  /** The preview feature `strictUndefinedChecks`. */
  readonly refusesUndefined: boolean
  /** Whether to keep unknown names, because another extension may still take them out. */
  readonly keepsUnknown: boolean
  /** Whether functions may stand in the call. After its translation, none may. */
  readonly takesFunctions: boolean
  /** Whether one of our computed fields has this name. */
  isComputed(model: Model, name: string): boolean
  /** Whether a field of another extension has. */
  isResultField(model: Model, name: string): boolean
}

const RAW = '__prismaRawParameters__'
const RESERVED = new Set([RAW, '$type', '__proto__'])
const TAGS = /^(Enum|FieldRef|Decimal|Json|DateTime|BigInt|Bytes)$/

/** Whether Prisma takes an object for one value, and does not look at its keys. */
export function isAtom(value: object): boolean {
  return (
    isDate(value) || ArrayBuffer.isView(value) || isDecimalLike(value) || isPrismaConstant(value)
  )
}

function isDecimalLike(value: object): boolean {
  const { s, e, d, toFixed } = value as Args
  const hasDigits = typeof s === 'number' && typeof e === 'number' && Array.isArray(d)
  return typeof toFixed === 'function' && (hasDigits || isDecimal(value))
}

/** What Prisma reads in place of a value: mostly the value itself, or what its `toJSON` gives. */
export function resolved(given: unknown, place: string): unknown {
  if (!isArgs(given) || Array.isArray(given) || isAtom(given)) return given
  if (given[RAW] === true) throw notA(place, `no key ${RAW}`)
  if (typeof given.toJSON !== 'function') return given
  // Prisma reads no further into what it gets there, and sends it as JSON.
  const result: unknown = given.toJSON()
  if (isDate(result)) return result
  const text = JSON.stringify(result, function (this: Args, key, value: unknown) {
    if (typeof value === 'function')
      throw strayFunction(`a part of what toJSON() gives for ${place}`)
    const isPlain = Object.is(this[key], value) || isDate(this[key])
    if (!isPlain || key === RAW || typeof value === 'bigint')
      throw notA(place, 'JSON from toJSON()')
    return value
  }) as string | undefined
  if (text === undefined) throw notA(place, 'JSON from toJSON()')
  return JSON.parse(text)
}

export function hasKeys(value: unknown): value is Args {
  return isArgs(value) && !Array.isArray(value) && !isAtom(value) && !isSkip(value)
}

export function requireKeys(given: unknown, place: string): Args {
  if (typeof given === 'function') throw strayFunction(place)
  if (hasKeys(given)) return given
  throw notA(place, 'an object')
}

/** A shallow copy of a resolved object, with only the keys that are given. */
export function keysOf(reader: Reader, value: unknown, place: string): Args {
  const given = requireKeys(value, place)
  const copy: Args = {}
  for (const key in given) {
    if (RESERVED.has(key)) throw notA(place, `no key ${key}`)
    const item = given[key]
    if (item === undefined && reader.refusesUndefined) throw explicitUndefined(key)
    if (item !== undefined && !isSkip(item)) copy[key] = item
  }
  return copy
}

/** A copy of a list, with each item read by `read`. */
export function itemsOf<Item>(
  list: readonly unknown[],
  place: string,
  read: (item: unknown) => Item,
): Item[] {
  const items: Item[] = []
  for (let at = 0, { length } = list; at < length; at++) {
    const item = list[at]
    if (item === undefined || isSkip(item)) throw notA(place, 'a list with no undefined item')
    items.push(read(item))
  }
  return items
}

/** A deep copy of a value, of operators such as `{ in: [1, 2] }`, or of an ordering. */
export function valueOf(reader: Reader, given: unknown, place: string): unknown {
  if (typeof given === 'function') throw strayFunction(place)
  if (!isArgs(given)) return given
  const value = resolved(given, place)
  if (!isArgs(value)) return value
  if (Array.isArray(value)) return itemsOf(value, place, (item) => valueOf(reader, item, place))
  if (isAtom(value)) return atomOf(value)
  // The values that a translation has written come back like this from other extensions.
  if (value !== given && TAGS.test(String(value.$type))) {
    return tagged(value.$type as 'Json', valueOf(reader, value.value, place))
  }
  const copy = keysOf(reader, value, place)
  for (const key in copy) copy[key] = valueOf(reader, copy[key], place)
  return copy
}

/** A write may read its data more than once, so what can change is copied. */
function atomOf(value: object): unknown {
  if (isDate(value)) return new Date(+value)
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value)
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice()
  }
  if (isDecimal(value) || isPrismaConstant(value)) return value
  return tagged('Decimal', String((value as { toFixed(): unknown }).toFixed()))
}

export function explicitUndefined(key: string): Error {
  return malformed(
    `${key} is undefined, which strictUndefinedChecks does not allow.`,
    'Use Prisma.skip, or leave the key out.',
  )
}
