import { ExpressionifyError } from '../../ir/error.js'
import type { Embedder, Embedding } from '../translate/embedding.js'
import type { Scope } from '../settings.js'

export type Args = Record<string, unknown>

/** The translation of one call's arguments. */
export interface Query {
  readonly scope: Scope
  readonly operation: string
  readonly args: unknown
  /** Whether another extension is going to see the translated arguments. */
  readonly shared: boolean
  /** Counts the values that its filters bind. */
  readonly statement: { bound: number }
  /** Present once some part of the query has become SQL. */
  embedding?: Embedding
  /** Whether a `select` is a function. */
  projects?: boolean
}

export function embeddingOf(query: Query, embedder: Embedder): Embedding {
  return (query.embedding ??= embedder.open(query.args as Args | undefined))
}

export function isArgs(value: unknown): value is Args {
  return typeof value === 'object' && value !== null
}

/**
 * Maps the objects and functions among an object's values, or those of each object in a list. What
 * is unchanged is not copied. Inherited keys count, as they do for Prisma.
 */
export function rewrite(value: unknown, change: (item: unknown, key: string) => unknown): unknown {
  if (!isArgs(value)) return value
  let copy: Args | undefined
  for (const key in value) {
    const item = value[key]
    if (!isArgs(item) && typeof item !== 'function') continue
    const changed = change(item, key)
    if (changed !== item) (copy ??= copyOf(value))[key] = changed
  }
  return copy ?? value
}

export function copyOf(object: unknown): Args {
  if (Array.isArray(object)) return object.slice() as unknown as Args
  const copy = { ...(object as Args) }
  for (const key in object as Args) copy[key] = (object as Args)[key]
  return copy
}

/** Adds conditions to a `where`. It stays on top, as Prisma ignores an empty OR anywhere else. */
export function narrowed(where: unknown, conditions: unknown[]): Args {
  const copy = copyOf(where)
  copy.AND = conditions.concat(copy.AND ?? [])
  return copy
}

/** Prisma reads a function as an empty object in several places, which would drop the filter. */
export function refuseFunction(value: unknown, place: string): unknown {
  if (typeof value !== 'function') return value
  throw new ExpressionifyError(
    'invalid-argument',
    `A function cannot stand for ${place}.`,
    'A predicate goes in `where`, or under AND, OR, NOT, some, every, none, is or isNot. Beside a unique key, put it under AND.',
  )
}
