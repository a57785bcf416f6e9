import { slotAt, veil } from './stand-in.js'
import { isDate, isPlainObject, tagOf } from '../values.js'

type Data = Record<string, unknown>

type Copier = (shape: Data) => Data

const copyList: Copier = (shape) => (shape as unknown as unknown[]).slice() as unknown as Data
const copyAny: Copier = (shape) => Object.assign({}, shape)

/** The commonest sets of keys, spelt out, as that is ten times as fast. */
const COPIERS = new Map(
  [
    ({ kind, value }: Data): Data => ({ kind, value }),
    ({ kind, type, value }: Data): Data => ({ kind, type, value }),
    ({ kind, parts }: Data): Data => ({ kind, parts }),
    ({ kind, left, operator, right, orNull, origin }: Data): Data => ({
      kind,
      left,
      operator,
      right,
      orNull,
      origin,
    }),
    ({ kind, operator, left, right, negated, orNull, origin }: Data): Data => ({
      kind,
      operator,
      left,
      right,
      negated,
      orNull,
      origin,
    }),
    ({ kind, operator, left, right, origin }: Data): Data => ({
      kind,
      operator,
      left,
      right,
      origin,
    }),
  ].map((copier) => [Object.keys(copier({})).join(), copier]),
)

/** One object or array that has a stand-in somewhere inside. */
interface Piece {
  /** Its properties, with `undefined` in the places that are filled. */
  readonly shape: Data
  readonly copy: Copier
  readonly holes: readonly { readonly key: string | number; readonly slot: number }[]
  readonly inner: readonly { readonly key: string | number; readonly piece: number }[]
}

/** Plain data with holes where a rehearsal left stand-ins. It holds none of their values. */
export interface Template<Whole extends object> {
  /** Inner pieces come first, and the whole is the last. */
  readonly pieces: readonly Piece[]
  /** The data itself, if it has no hole. */
  readonly whole: Whole | undefined
}

/** Whether a property can lead to a value. Source text and the schema cannot. */
export function canHoldValue(key: string, part: unknown): part is Data {
  if (key === 'origin' || key === 'model') return false
  return Array.isArray(part) || (isPlainObject(part) && part.kind !== 'column')
}

export function templateOf<Whole extends object>(whole: Whole): Template<Whole> {
  const pieces: Piece[] = []
  const seen = new Map<object, number | undefined>()
  const pieceOf = (data: object): number | undefined => {
    if (seen.has(data)) return seen.get(data)
    const shape = (Array.isArray(data) ? [] : {}) as Data
    const holes: Piece['holes'][number][] = []
    const inner: Piece['inner'][number][] = []
    const names = Object.keys(data)
    for (const name of names) {
      const key = Array.isArray(data) ? Number(name) : name
      const slot = slotAt(data, key)
      const part = slot === undefined ? (data as Data)[key] : undefined
      const piece = canHoldValue(name, part) ? pieceOf(part) : undefined
      if (slot !== undefined) holes.push({ key, slot })
      if (piece !== undefined) inner.push({ key, piece })
      shape[key] = piece === undefined ? part : undefined
    }
    const copy = Array.isArray(data) ? copyList : (COPIERS.get(names.join()) ?? copyAny)
    const isFixed = holes.length + inner.length === 0
    seen.set(data, isFixed ? undefined : pieces.push({ shape, copy, holes, inner }) - 1)
    return seen.get(data)
  }
  return { pieces, whole: pieceOf(whole) === undefined ? whole : undefined }
}

/** The data with each slot's value in its holes. Without `values`, the holes are veiled instead. */
export function fill<Whole extends object>(
  { pieces, whole }: Template<Whole>,
  values?: readonly unknown[],
): Whole {
  if (whole) return whole
  const made: object[] = []
  for (const { shape, copy: copyOf, holes, inner } of pieces) {
    const copy = copyOf(shape)
    for (const { key, piece } of inner) copy[key] = made[piece]
    for (const { key, slot } of holes) {
      if (values) copy[key] = values[slot]
      else veil(copy, key, slot)
    }
    made.push(copy)
  }
  return made[made.length - 1] as Whole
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
