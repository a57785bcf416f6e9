import type {
  DefaultArgs,
  ExtendsHook,
  GetFindResult,
  TypeMapCbDef,
} from '@prisma/client/runtime/client'
import type { Group, Totalled } from './computed.js'
import type { At, Loose, TargetOf, TypesOf } from './row.js'

export type ModelName<Client> = Exclude<keyof Client, symbol | `$${string}`>

/** One row of a result. Prisma's own type is used as it is unless a `select` is a function. */
export type Selected<Client, P, Args> = unknown extends Args
  ? PlainRow<Client, P, {}>
  : Args extends { select: (row: never) => infer Result }
    ? Result
    : [Projected<Picks<Args>>] extends [never]
      ? PlainRow<Client, P, Args>
      : WithProjections<Client, P, PlainRow<Client, P, Args>, Picks<Args>>

export type Summary<Types extends Loose, Args, Op> = Op extends 'count'
  ? Counted<Args>
  : Op extends 'aggregate'
    ? Totalled<Types['payload']['scalars'], Args>
    : Op extends 'groupBy'
      ? Group<Types['payload']['scalars'], Args>[]
      : { count: number }

type Counted<Args> = Args extends { select: infer Fields extends object }
  ? { -readonly [F in keyof Fields]: number }
  : number

type PlainRow<Client, P, Args> = Found<{ payload: P }, Args, GlobalOmit<Client>>
type Found<Types extends Loose, Args, Options> = GetFindResult<Types['payload'], Args, Options>

type Picks<Args> = Args extends { select: infer Fields extends object }
  ? Fields
  : Args extends { include: infer Fields extends object }
    ? Fields
    : {}

/** `true` if a nested `select` is a function. Only required keys count, which ends the search. */
type Projected<Fields> = Fields extends (row: never) => unknown
  ? true
  : {
      [K in keyof Fields]-?: Fields[K] extends object ? Projected<Picks<Fields[K]>> : never
    }[keyof Fields]

type WithProjections<Client, P, Result, Fields> = {
  -readonly [K in keyof Result]: P extends { objects: { [Key in K]: infer Relation } }
    ? [Relation] extends [unknown[]]
      ? Selected<Client, TargetOf<Relation>, At<Fields, K>>[]
      : Selected<Client, TargetOf<Relation>, At<Fields, K>> | Extract<Relation, null>
    : Result[K]
}

/**
 * The client's `omit` option. A client generated with its own copy of Prisma's types hides it, and
 * then it is worked out, more slowly, from the results. `| {}` keeps the compiler from comparing.
 */
type GlobalOmit<Client> = Client extends {
  $extends: ExtendsHook<'extends', TypeMapCbDef, DefaultArgs, infer Map extends Loose> | {}
}
  ? string extends keyof Map
    ? { omit: { [M in ModelName<Client>]: Omitted<Client[M]> } }
    : Map['globalOmitOptions']
  : {}

type Omitted<Delegate> = Delegate extends { findFirstOrThrow(args: never): PromiseLike<infer Row> }
  ? { [K in Exclude<keyof At<At<TypesOf<Delegate>, 'payload'>, 'scalars'>, keyof Row>]: true }
  : {}
