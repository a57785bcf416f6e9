// Each type here takes one of Prisma's argument types and the payload of its model, and admits
// functions in the places where the extension translates them. Prisma's own type stays in every
// union, so that a value declared with it matches at once.
import type { ComputedFilter, ComputedOrdering } from './computed.js'
import type { At, Ordering, Predicate, RowFrom, SortKey, TargetOf } from './row.js'
import type { Updater } from './update.js'

type RelationName<P> = keyof At<P, 'objects'>
type Target<P, K> = TargetOf<At<At<P, 'objects'>, K>>

type Connective = 'AND' | 'OR' | 'NOT' | 'some' | 'every' | 'none' | 'is' | 'isNot'

export type Arguments<Plain, P, Updated = never> = {
  [K in keyof Plain]: K extends 'where' | 'having'
    ? Plain[K] | Filter<Plain[K], P, K extends 'having' ? true : false>
    : K extends 'select'
      ? Plain[K] | Selection<Plain[K], P> | ('omit' extends keyof Plain ? Projection<P> : never)
      : K extends 'include'
        ? Plain[K] | Selection<Plain[K], P>
        : K extends 'orderBy'
          ? Sorting<Plain[K], P>
          : K extends 'data' | 'create' | 'update'
            ? Plain[K] | Data<Plain[K], P> | (K extends Updated ? Updater<P> : never)
            : Plain[K]
}

type Projection<P> = (row: RowFrom<P>) => unknown

type Sorting<Plain, P> =
  | Plain
  | SortEntry<Exclude<Plain, unknown[] | undefined>, P>
  | readonly SortEntry<Exclude<Plain, unknown[] | undefined>, P>[]

type SortEntry<Plain, P> =
  Plain | ComputedOrdering<Plain, P> | SortKey<RowFrom<P>> | Ordering<RowFrom<P>>

// A function cannot stand for a unique key, which has required fields, or for a list filter.
type Filter<Plain, P, InGroups = false> = Plain extends (infer Item)[]
  ? (Item | Filter<Item, P, InGroups>)[]
  : Plain extends object
    ? | (FilterObject<Plain, P, InGroups> &
          ('AND' extends keyof Plain ? ComputedFilter<P, InGroups> : unknown))
      | ({} extends Plain ? ('every' extends keyof Plain ? never : Predicate<RowFrom<P>>) : never)
    : never

type FilterObject<Plain, P, InGroups> = {
  [K in keyof Plain]: K extends RelationName<P>
    ? Plain[K] | Filter<Plain[K], Target<P, K>>
    : K extends Connective
      ? Plain[K] | Filter<Plain[K], P, InGroups>
      : Plain[K]
}

type Selection<Plain, P> = Plain extends object
  ? {
      [K in keyof Plain]: K extends RelationName<P>
        ? Plain[K] | Nested<Plain[K], Target<P, K>>
        : K extends '_count'
          ? Plain[K] | Nested<Plain[K], P>
          : Plain[K]
    }
  : never

export type Nested<Plain, P> = Plain extends object ? Arguments<Plain, P> : never

type Data<Plain, P> = Plain extends (infer Item)[]
  ? (Item | Data<Item, P>)[]
  : Plain extends object
    ? {
        [K in keyof Plain]: K extends RelationName<P>
          ? Plain[K] | Writes<Plain[K], Target<P, K>>
          : Plain[K]
      }
    : never

type Writes<Plain, P> = Plain extends object
  ? {
      [K in keyof Plain]:
        | Plain[K]
        | (K extends 'connect' | 'disconnect' | 'set' | 'delete' | 'deleteMany'
            ? Filter<Plain[K], P>
            : K extends 'create'
              ? Data<Plain[K], P>
              : K extends 'createMany'
                ? never
                : Write<Plain[K], P>)
    }
  : never

// A to-one `update` holds either `where` and `data`, or the data itself.
type Write<Plain, P> = Plain extends (infer Item)[]
  ? (Item | Write<Item, P>)[]
  : Plain extends { data: object } | { create: object }
    ? Arguments<Plain, P>
    : Data<Plain, P>

/**
 * Includes `true` if the given filter holds a function that does not fit its model.
 * Prisma's own type for a to-one filter lets any function through. Optional keys end the search.
 */
export type Misfit<Given, P> = unknown extends Given
  ? never
  : Given extends (row: never) => unknown
    ? Given extends Predicate<RowFrom<P>>
      ? never
      : true
    : Given extends readonly (infer Item)[]
      ? Misfit<Item, P>
      : {
          [K in keyof Given & (RelationName<P> | Connective)]: undefined extends Given[K]
            ? never
            : Misfit<Given[K], K extends Connective ? P : Target<P, K>>
        }[keyof Given & (RelationName<P> | Connective)]
