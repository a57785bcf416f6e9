// What Prisma's types would say of a computed field if it were a column.
import type { Decimal, DecimalJsLike, FieldRef } from '@prisma/client/runtime/client'
import type { At, Payload, TargetOf } from './row.js'

/** A payload whose rows have the computed fields. `computed` holds those alone, if a client has any. */
export type WithComputed<P, Computed> = [keyof Computed] extends [never]
  ? P
  : P extends Payload
    ? {
        name: P['name']
        scalars: P['scalars'] & Results<At<Computed, Uncapitalize<P['name']>>>
        computed: Results<At<Computed, Uncapitalize<P['name']>>>
        objects: { [K in keyof P['objects']]: WithComputed<P['objects'][K], Computed> }
        composites: P['composites']
      }
    : P extends (infer Item)[]
      ? WithComputed<Item, Computed>[]
      : P

type Results<Fields> = [Fields] extends [never]
  ? {}
  : { [F in keyof Fields]: Fields[F] extends (row: never) => infer Result ? Result : never }

type DecimalValue = Pick<Decimal, 'toFixed' | 'isZero'>
type Numeric = number | bigint | DecimalValue
type Sortable = Numeric | string | boolean | Date
type Total = '_count' | '_sum' | '_avg' | '_min' | '_max'

/** The fields whose results are all `Kind` or nullish. */
type NamesOf<Fields, Kind> = {
  [F in keyof Fields]: NonNullable<Fields[F]> extends Kind ? F : never
}[keyof Fields]

type NamesFor<Fields, T> = NamesOf<Fields, T extends '_sum' | '_avg' ? Numeric : Sortable>

/** Any field may be tested for null, since it is null where its function throws or gives NaN. */
interface Equality<Value> {
  equals?: Value | null | undefined
  not?: Value | this | null | undefined
}

interface Comparison<Value, Bound = Value, Column = never> extends Equality<Value | Column> {
  in?: readonly Value[] | null | undefined
  notIn?: readonly Value[] | null | undefined
  lt?: Bound | Column | undefined
  lte?: Bound | Column | undefined
  gt?: Bound | Column | undefined
  gte?: Bound | Column | undefined
}

interface TextTests<Value, Column> extends Comparison<Value, string, Column> {
  contains?: string | Column | undefined
  startsWith?: string | Column | undefined
  endsWith?: string | Column | undefined
  mode?: 'default' | 'insensitive' | undefined
}

interface ListTests<Item> {
  has?: Item | null | undefined
  hasSome?: readonly Item[] | undefined
  hasEvery?: readonly Item[] | undefined
  isEmpty?: boolean | undefined
}

type Compared<Value, Model, Type> = Value | Comparison<Value, Value, FieldRef<Model, Type>>

type Condition<Value, Model = never> = [Value] extends [boolean]
  ? boolean | Equality<boolean | FieldRef<Model, 'Boolean'>>
  : [Value] extends [string]
    ? Value | TextTests<Value, FieldRef<Model, 'String'>>
    : [Value] extends [number]
      ? Compared<number, Model, 'Int' | 'Float'>
      : [Value] extends [bigint]
        ? Compared<bigint | number, Model, 'BigInt'>
        : [Value] extends [Date]
          ? Compared<Date | string, Model, 'DateTime'>
          : [Value] extends [DecimalValue]
            ? Compared<DecimalValue | DecimalJsLike | number | string, Model, 'Decimal'>
            : [Value] extends [readonly (infer Item)[]]
              ? ListTests<Item>
              : never

/** The computed fields in one level of a `where`, or with `InGroups` of a `having`. */
export type ComputedFilter<P, InGroups> = P extends { name: infer Model; computed: infer Fields }
  ? {
      [F in keyof Fields]?:
        | Condition<NonNullable<Fields[F]>, InGroups extends true ? never : Model>
        | (InGroups extends true ? TotalTests<NonNullable<Fields[F]>> : never)
        | null
        | undefined
    }
  : unknown

type TotalTests<Value> = {
  [T in [Value] extends [Numeric] ? Total : '_count' | '_min' | '_max']?:
    Condition<T extends '_count' ? number : TotalOf<Value, T>> | null | undefined
}

type TotalOf<Value, T> = [T, Value] extends ['_avg', bigint]
  ? number
  : [T, Value] extends ['_sum' | '_avg', number]
    ? number
    : [T, Value] extends ['_sum', bigint]
      ? bigint
      : Value

type Direction = 'asc' | 'desc'
type Sort = Direction | { sort: Direction; nulls?: 'first' | 'last' | undefined } | undefined

/** An object of `orderBy` that may name a computed field, also at the end of to-one relations. */
export type ComputedOrdering<Plain, P> = P extends { computed: infer Fields }
  ? {
      [K in keyof Plain]: K extends keyof At<P, 'objects'>
        ? At<P, 'objects'>[K] extends unknown[]
          ? Plain[K]
          : Plain[K] | ComputedOrdering<NonNullable<Plain[K]>, TargetOf<At<P, 'objects'>[K]>>
        : Plain[K]
    } & { [F in NamesOf<Fields, Sortable>]?: Sort }
  : never

/** Prisma leaves out `_sum` and `_avg` for a model with no number, so each total is written anew. */
type Totals<Plain, Fields, Pick> = Omit<Plain, Total> & {
  [T in Total]?: Picks<At<Plain, T>, NamesFor<Fields, T>, Pick> | undefined
}

type Picks<Plain, Names extends PropertyKey, Pick> =
  Plain | (([Plain] extends [never] ? unknown : Extract<Plain, object>) & { [F in Names]?: Pick })

type GroupOrdering<Plain, Fields> = Totals<Exclude<Plain, unknown[] | undefined>, Fields, Sort> & {
  [F in NamesOf<Fields, Sortable>]?: Sort
}

type OneOrMany<Item> = Item | readonly Item[]

/** The arguments of `count`, `aggregate` or `groupBy`. `Given` has its filters already. */
export type WithTotals<Given, Plain, P, Op> = P extends { computed: infer Fields }
  ? Op extends 'count'
    ? Omit<Given, 'select'> & {
        select?: Picks<At<Plain, 'select'>, NamesFor<Fields, '_count'>, true | undefined>
      }
    : Op extends 'aggregate'
      ? Totals<Given, Fields, true | undefined>
      : Totals<Omit<Given, 'by' | 'orderBy'>, Fields, true | undefined> & {
          by: OneOrMany<Extract<At<Plain, 'by'>, string> | NamesOf<Fields, Sortable>>
          orderBy?: OneOrMany<GroupOrdering<At<Plain, 'orderBy'>, Fields>> | undefined
        }
  : Given

/** The totals that the arguments ask for. `Scalars` has the columns and the computed fields. */
export type Totalled<Scalars, Args> = {
  -readonly [T in keyof Args & Total]: Args[T] extends true
    ? number
    : {
        -readonly [F in keyof Args[T]]: T extends '_count'
          ? number
          : TotalOf<NonNullable<At<Scalars, F>>, T> | null
      }
}

/** One result of `groupBy`. A key is null where its function gives `undefined`. */
export type Group<Scalars, Args> = Totalled<Scalars, Args> & {
  [F in Listed<At<Args, 'by'>> & keyof Scalars]: undefined extends Scalars[F]
    ? NonNullable<Scalars[F]> | null
    : Scalars[F]
}

type Listed<Names> = Names extends readonly (infer Name)[] ? Name : Names
