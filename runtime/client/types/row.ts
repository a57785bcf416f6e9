import type { TypeMapDef } from '@prisma/client/runtime/client'

export type { Predicate } from '../../predicates/predicate.js'

/** Prisma's description of one model's fields. */
export interface Payload {
  name: string
  scalars: object
  objects: object
  composites: object
}

/** What Prisma records about a model on the type of its delegate. */
export type TypesOf<Delegate> = Delegate extends { [key: symbol]: { types: infer Types } }
  ? Types
  : never

/** Prisma's constraint for any of its type records. Checking a type against it costs nothing. */
export type Loose = TypeMapDef

export type At<Parent, Key> = Parent[Key & keyof Parent]

/** The payload at the far end of a relation. */
export type TargetOf<Relation> = Relation extends readonly (infer P)[] ? P : NonNullable<Relation>

// Comparing two rows must not walk a large schema. So the mapped type has no name, which would
// make the compiler compare payloads, and maps over `& string`, so that it sees a recursion.
export type RowFrom<P> = P extends Payload
  ? P['scalars'] & {
      [K in keyof (P['objects'] & P['composites']) & string]: RowFrom<
        (P['objects'] & P['composites'])[K]
      >
    } & Counts<ListNames<P['objects']>, keyof P['objects']>
  : P extends (infer Item)[]
    ? RowFrom<Item>[]
    : P

type ListNames<Relations> = {
  [K in keyof Relations]: Relations[K] extends unknown[] ? K : never
}[keyof Relations]

/**
 * As in Prisma, a model without a to-many relation has no `_count`. Prisma's type for `_count: true`
 * also names the to-one relations, so a function of that type fits only if they are here.
 */
type Counts<Names, All extends PropertyKey> = [Names] extends [never]
  ? unknown
  : { _count: { [K in All]: K extends Names ? number : never } }

/**
 * A model's row as a predicate sees it: its columns, computed fields, counts and relations at any
 * depth.
 * It takes the type of a delegate.
 *
 * @example
 * type UserRow = Row<PrismaClient['user']>
 * const hasHit = expr((user: UserRow) => user.posts.some((post) => post.views > 1000))
 */
export type Row<Delegate> = RowFrom<At<TypesOf<Delegate>, 'payload'>>

/** A function that gives the value by which a row is sorted. */
export type SortKey<Subject> = (
  row: Subject,
) => boolean | number | bigint | string | Date | { toFixed(): string } | null | undefined

/**
 * A sort key with its direction, as `asc` and `desc` make it.
 *
 * @example
 * const newestFirst: Ordering<Post>[] = [desc((post) => post.createdAt), asc((post) => post.id)]
 */
export interface Ordering<Subject> {
  readonly key: SortKey<Subject>
  readonly direction: 'asc' | 'desc'
}
