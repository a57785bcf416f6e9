import { isDate, isObject, isPlainObject, tagOf } from '../ir/values.js'
import { decoyProperty, indexAt, spoil } from './decoy.js'

export type Data = Record<string | number, unknown>

/** One property: the value at `index`, or the piece with the number `piece`, or else `constant`. */
interface Part {
  readonly key: string | number
  readonly index: number
  readonly piece: number
  readonly constant: unknown
}

/** An object or an array that each `fill` makes anew. */
interface Piece {
  readonly isList: boolean
  readonly parts: readonly Part[]
}

/** Plain data with a hole wherever a rehearsal left a decoy. It holds no captured value. */
export interface Template<Whole extends object> {
  /** Inner pieces come first, and the whole is the last. */
  readonly pieces: readonly Piece[]
  /** The data itself, if it has no piece. */
  readonly constant: Whole | undefined
}

const NONE = -1
const MAX_PIECES = 20_000

/** Whether a property of a term or a filter can lead to a value. Source text and the schema cannot. */
export function canHoldValue(key: string, part: unknown): part is Data {
  if (key === 'origin' || key === 'model') return false
  return Array.isArray(part) || (isPlainObject(part) && part.kind !== 'column')
}

/** Only arrays and plain objects can be copied. */
function isCopyable(_key: string, part: unknown): part is Data {
  return isObject(part) && (Array.isArray(part) || isPlainObject(part) || spoil())
}

/**
 * The results of `fill` share the objects that have no hole. For data that the user may change,
 * `'copied'` makes them share nothing.
 */
export function templateOf<Whole extends object>(
  whole: Whole,
  constants: 'shared' | 'copied' = 'shared',
): Template<Whole> {
  const isInner = constants === 'shared' ? canHoldValue : isCopyable
  const pieces: Piece[] = []
  const seen = new Map<object, number>()
  const pieceOf = (data: object): number => {
    if (seen.has(data)) return seen.get(data) as number
    const isList = Array.isArray(data)
    const parts = Object.keys(data).map((name): Part => {
      const index = indexAt(data, name) ?? NONE
      const value = index === NONE ? (data as Data)[name] : undefined
      const piece = isInner(name, value) ? pieceOf(value) : NONE
      const constant = piece === NONE ? value : undefined
      return { key: isList ? Number(name) : name, index, piece, constant }
    })
    const hasHole = parts.some(({ index, piece }) => index !== NONE || piece !== NONE)
    const piece = hasHole || constants === 'copied' ? pieces.push({ isList, parts }) - 1 : NONE
    if (piece >= MAX_PIECES) spoil()
    seen.set(data, piece)
    return piece
  }
  return { pieces, constant: pieceOf(whole) === NONE ? whole : undefined }
}

/** The data with `values` in its holes. Without them, each hole gets a decoy property. */
export function fill<Whole extends object>(
  { pieces, constant }: Template<Whole>,
  values?: readonly unknown[],
): Whole {
  if (constant) return constant
  const made: Data[] = []
  for (const { isList, parts } of pieces) {
    const data = (isList ? [] : {}) as Data
    for (const { key, index, piece, constant } of parts) {
      if (index === NONE) data[key] = piece === NONE ? constant : made[piece]
      else if (values) data[key] = values[index]
      else decoyProperty(data, key, index)
    }
    made.push(data)
  }
  return made[made.length - 1] as Whole
}

/** The reverse of `fill`: whether data fits a template. What is in the holes goes into `values`. */
export function match<Whole extends object>(
  { pieces, constant }: Template<Whole>,
  whole: Whole,
  values: unknown[],
): boolean {
  return constant ? isSameData(constant, whole) : fits(pieces, pieces.length - 1, whole, values)
}

function fits(pieces: readonly Piece[], at: number, data: unknown, values: unknown[]): boolean {
  if (!isObject(data)) return false
  const { parts } = pieces[at] as Piece
  if (Object.keys(data).length !== parts.length) return false
  for (const { key, index, piece, constant } of parts) {
    const part = (data as Data)[key]
    if (part === undefined && !(key in data)) return false
    // A hole that occurs twice must hold the same both times.
    const isSame =
      piece === NONE
        ? isSameData(index === NONE ? constant : (values[index] ??= part), part)
        : fits(pieces, piece, part, values)
    if (!isSame) return false
  }
  return true
}

/** Deep equality of plain data. With `seen`, shared parts are compared once. */
export function isSameData(a: unknown, b: unknown, seen?: Map<unknown, unknown>): boolean {
  if (Object.is(a, b) || (seen?.has(a) && seen.get(a) === b)) return true
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  if (!Array.isArray(a) && !isPlainObject(a)) {
    return isDate(a) ? +a === +b : tagOf(a) === 'RegExp' && `${a}` === `${b}`
  }
  const keys = Object.keys(a)
  if (keys.length !== Object.keys(b).length) return false
  for (const key of keys) {
    if (!(key in b) || !isSameData((a as Data)[key], (b as Data)[key], seen)) return false
  }
  seen?.set(a, b)
  return true
}
