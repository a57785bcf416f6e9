import type { PrismaPromise } from '@prisma/client/runtime/client'
import type { Arguments, Misfit, Nested } from './arguments.js'
import type { Selected, Summary } from './result.js'
import type { At, Payload, TargetOf } from './row.js'

type FluentOperation =
  | 'findUnique'
  | 'findUniqueOrThrow'
  | 'findFirst'
  | 'findFirstOrThrow'
  | 'create'
  | 'update'
  | 'upsert'
  | 'delete'
type ListOperation = 'findMany' | 'createManyAndReturn' | 'updateManyAndReturn'
type SummaryOperation = 'count' | 'aggregate' | 'groupBy' | 'updateMany' | 'deleteMany'
type NeedsNoArguments = 'findMany' | 'findFirst' | 'findFirstOrThrow' | 'count' | 'deleteMany'
export type Operation = FluentOperation | ListOperation | SummaryOperation

/**
 * One method of a delegate. `Types` are the model's types before the extension, if they are known.
 *
 * Only `this` knows the fields that this and later extensions compute. Arguments typed through it
 * are slow to check, and hide the row from a nested `and(…)`, so they come second.
 */
export type Method<Client, Types, Computed, Op> = [Types] extends [never]
  ? OpenSignature<Client, Types, unknown, Op>
  : Signature<Client, Types, WithComputed<At<Types, 'payload'>, Computed>, Op> &
      OpenSignature<Client, Types, WithComputed<At<Types, 'payload'>, Computed>, Op>

type Signature<Client, Types, P, Op> = <const Args = {}, This = unknown>(
  this: This & Complaint<Args, P>,
  ...args: ParameterList<Op, NoInfer<Arguments<PlainArgs<Types, Op>, P>> | Infer<Args>>
) => Outcome<Client, Latest<This, Types>, Op, Args>

type OpenSignature<Client, Types, P, Op> = <const Args = {}, This = unknown>(
  this: This & Complaint<Args, RowPayload<P, This>>,
  ...args: ParameterList<
    Op,
    NoInfer<Arguments<PlainArgs<Latest<This, Types>, Op>, RowPayload<P, This>>> | Infer<Args>
  >
) => Outcome<Client, Latest<This, Types>, Op, Args>

type ParameterList<Op, Args> = Op extends NeedsNoArguments ? [args?: Args] : [args: Args]

/** `This` is unknown where a method is named and not called. */
type Latest<This, Types> = This extends { [key: symbol]: { types: infer Own } } ? Own : Types

type RowPayload<P, This> = unknown extends P ? At<Latest<This, never>, 'payload'> : P

type PlainArgs<Types, Op> = At<At<At<Types, 'operations'>, Op>, 'args'>

/** Infers `Args` and adds nothing to a union, so that unknown keys stay errors. */
type Infer<Args> = Args extends symbol ? Args : never

type Complaint<Args, P> = unknown extends Args
  ? unknown
  : Args extends { select: object; include: object } | { select: object; omit: object }
    ? 'Choose either `select`, or `include` and `omit`.'
    : [Misfit<Args, P>] extends [never]
      ? unknown
      : 'A function in this filter is no predicate of its model.'

type WithComputed<P, Computed> = [keyof Computed] extends [never]
  ? P
  : P extends Payload
    ? {
        name: P['name']
        scalars: P['scalars'] &
          Results<Computed extends { [M in Uncapitalize<P['name']>]: infer Fields } ? Fields : {}>
        objects: { [K in keyof P['objects']]: WithComputed<P['objects'][K], Computed> }
        composites: P['composites']
      }
    : P extends (infer Item)[]
      ? WithComputed<Item, Computed>[]
      : P

type Results<Fields> = {
  [F in keyof Fields]: Fields[F] extends (row: never) => infer Result ? Result : never
}

type Outcome<Client, Types, Op, Args> = Op extends FluentOperation
  ? Fluent<
      Client,
      At<Types, 'payload'>,
      PlainArgs<Types, Op>,
      Selected<Client, At<Types, 'payload'>, Args>,
      Op extends 'findUnique' | 'findFirst' ? null : never
    >
  : Op extends ListOperation
    ? PrismaPromise<Selected<Client, At<Types, 'payload'>, Args>[]>
    : PrismaPromise<Summary<At<Types, 'payload'>, Args, Op>>

type Fluent<Client, P, Plain, Result, Missing> = PrismaPromise<Result | Missing> & {
  [K in keyof At<P, 'objects'>]: FluentStep<
    Client,
    At<P, 'objects'>[K],
    Exclude<At<NonNullable<At<Plain, 'select'>>, K>, boolean | undefined>,
    Missing
  >
}

type FluentStep<Client, Relation, Plain, Missing> = <const Args = {}>(
  args?: NoInfer<Nested<Plain, TargetOf<Relation>>> | Infer<Args>,
) => [Relation] extends [unknown[]]
  ? PrismaPromise<Selected<Client, TargetOf<Relation>, Args>[] | Missing>
  : Fluent<
      Client,
      TargetOf<Relation>,
      Extract<Plain, { select?: unknown }>,
      Selected<Client, TargetOf<Relation>, Args>,
      Missing | Extract<Relation, null>
    >
