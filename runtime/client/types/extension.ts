import type { GetResult, OperationPayload, PrismaPromise } from '@prisma/client/runtime/client'
import type { Arguments, Misfit, Nested } from './arguments.js'
import type { Payload, PayloadOf, TargetOf, TypesOf } from './row.js'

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
type Operation = FluentOperation | ListOperation | SummaryOperation

/** Tagged functions of one row, by the model's name on the client and then the field's name. */
export type ComputedFields = {
  readonly [model: string]: { readonly [field: string]: (row: never) => unknown }
}

/**
 * The options of `expressionify`.
 *
 * @example
 * const options = { text: 'exact', computed: { user: { isOver18 } } } satisfies Options
 */
export interface Options<Computed extends ComputedFields = ComputedFields> {
  /** Fields that are on returned rows, can be selected, and can be read in predicates. */
  readonly computed?: Computed | undefined
  /** Whether text compares by the column's collation (the default) or exactly as in JavaScript. */
  readonly text?: 'collation' | 'exact' | undefined
  /** The text of the Prisma schema, for a client that does not carry it. */
  readonly schema?: string | undefined
}

/**
 * What `expressionify` returns, for `$extends`, from which `Client` is inferred.
 *
 * @example
 * const extension: Extension = expressionify()
 */
export type Extension<Computed extends ComputedFields = {}, Client = unknown> = (
  // Comparing a large client type even with itself exhausts the compiler, so it is only inferred.
  client: [Client] extends [never] ? Client : unknown,
) => {
  $extends: {
    extArgs: {
      result: {
        [M in keyof Computed]: {
          [F in keyof Computed[M]]: () => { needs: {}; compute: Computed[M][F] }
        }
      }
      // Prisma copies these types key by key unless they are callable. A copy is slow to make, and
      // too long for the compiler to write into a declaration file.
      model: { (): void; [model: string]: {} } & Delegates<Client, Computed>
      query: {}
      client: {}
    }
  }
}

type ModelName<Client> = Exclude<keyof Client, symbol | `$${string}`>

/**
 * The methods that the extension retypes. It is exported so that the type of an extended client
 * can be written into a declaration file.
 *
 * @example
 * export const db = new PrismaClient({ adapter }).$extends(expressionify())
 */
export type Delegates<Client, Computed> = unknown extends Client
  ? { $allModels: { [Op in Operation]: () => Method<Client, unknown, Computed, Op> } }
  : {
      [M in ModelName<Client>]: {
        [Op in Operation & keyof Client[M]]: () => Method<Client, Client[M], Computed, Op> &
          Overridden<Client, M, Op>
      }
    }

/** An earlier extension's own signature stays, as an overload. */
type Overridden<Client, M extends PropertyKey, Op extends PropertyKey> = Client extends {
  $extends: { extArgs: { model: { [K in M]: { [K in Op]: () => infer Signature } } } }
}
  ? Signature
  : unknown

// `This` knows the extensions added after ours. It is unknown where a method is named, not called.
type Latest<This, Delegate> = This extends { [key: symbol]: { types: unknown } } ? This : Delegate

type PlainArgs<Delegate, Op extends Operation> =
  TypesOf<Delegate> extends { operations: { [K in Op]: { args: infer Args } } } ? Args : never

/** Infers `Args` and adds nothing to a union, so that unknown keys stay errors. */
type Infer<Args> = Args extends symbol ? Args : never

type Complaint<Args, P> = unknown extends Args
  ? unknown
  : Args extends { select: object } & ({ include: object } | { omit: object })
    ? 'Choose either `select`, or `include` and `omit`.'
    : [Misfit<Args, P>] extends [never]
      ? unknown
      : 'The function under a to-one relation is no predicate of that model.'

// While `This` is being inferred, nested calls such as `and(…)` see only the constraint of a type.
type Context<This, Accepted> = [This] extends [never] ? Accepted : never

type WithComputed<P, Computed> = P extends Payload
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
  [F in keyof Fields]: Fields[F] extends (row: never) => infer R ? R : never
}

type Parameter<Delegate, Computed, Op extends Operation, This, Args> =
  | Arguments<PlainArgs<Latest<This, Delegate>, Op>, PayloadOf<Latest<This, Delegate>>>
  | Context<This, Arguments<PlainArgs<Delegate, Op>, WithComputed<PayloadOf<Delegate>, Computed>>>
  | Infer<Args>

type Method<Client, Delegate, Computed, Op extends Operation> = Op extends NeedsNoArguments
  ? <const Args = {}, This = unknown>(
      this: This & Complaint<Args, PayloadOf<Latest<This, Delegate>>>,
      args?: Parameter<Delegate, Computed, Op, This, Args>,
    ) => Outcome<Client, Latest<This, Delegate>, Op, Args>
  : <const Args, This = unknown>(
      this: This & Complaint<Args, PayloadOf<Latest<This, Delegate>>>,
      args: Parameter<Delegate, Computed, Op, This, Args>,
    ) => Outcome<Client, Latest<This, Delegate>, Op, Args>

type Outcome<Client, Delegate, Op extends Operation, Args> = Op extends FluentOperation
  ? Fluent<
      Client,
      PayloadOf<Delegate>,
      PlainArgs<Delegate, Op>,
      Selected<Client, PayloadOf<Delegate>, Args>,
      Op extends 'findUnique' | 'findFirst' ? null : never
    >
  : Op extends ListOperation
    ? PrismaPromise<Selected<Client, PayloadOf<Delegate>, Args>[]>
    : PrismaPromise<PrismaResult<PayloadOf<Delegate>, Mutable<Args>, Op, {}>>

type Mutable<Args> = {
  -readonly [K in keyof Args]: Args[K] extends readonly (infer Item)[] ? Item[] : Args[K]
}

type Fluent<Client, P, Plain, Result, Missing> = PrismaPromise<Result | Missing> &
  (P extends Payload
    ? {
        [K in keyof P['objects']]: FluentStep<
          Client,
          P['objects'][K],
          Exclude<At<At<Plain, 'select'>, K>, boolean>,
          Missing
        >
      }
    : unknown)

type FluentStep<Client, Relation, Plain, Missing> = <const Args = {}>(
  args?: Nested<Plain, TargetOf<Relation>> | Infer<Args>,
) => [Relation] extends [unknown[]]
  ? PrismaPromise<Selected<Client, TargetOf<Relation>, Args>[] | Missing>
  : Fluent<
      Client,
      TargetOf<Relation>,
      Plain,
      Selected<Client, TargetOf<Relation>, Args>,
      Missing | Extract<Relation, null>
    >

type At<Parent, Key> = Parent extends object ? NonNullable<Parent[Key & keyof Parent]> : never

/** One row of a result. Prisma's own type is used as it is unless a `select` is a function. */
type Selected<Client, P, Args> = unknown extends Args
  ? PlainRow<Client, P, {}>
  : Args extends { select: (row: never) => infer Result }
    ? Result
    : [Projected<Args>] extends [never]
      ? PlainRow<Client, P, Args>
      : WithProjections<Client, P, PlainRow<Client, P, Args>, Picks<Args>>

type PlainRow<Client, P, Args> = PrismaResult<P, Args, 'findFirstOrThrow', GlobalOmit<Client>>

type PrismaResult<P, Args, Op extends Operation, Options> = P extends OperationPayload
  ? GetResult<P, Args, Op, Options>
  : never

type Picks<Args> = Args extends { select: infer Fields extends object }
  ? Fields
  : Args extends { include: infer Fields extends object }
    ? Fields
    : {}

/** `true` if a nested `select` is a function. Only required keys count, which ends the search. */
type Projected<Args, Fields = Picks<Args>> = Fields extends (row: never) => unknown
  ? true
  : { [K in keyof Fields]-?: Fields[K] extends object ? Projected<Fields[K]> : never }[keyof Fields]

type WithProjections<Client, P, Result, Fields> = {
  [K in keyof Result]: P extends { objects: { [Key in K]: infer Relation } }
    ? [Relation] extends [unknown[]]
      ? Selected<Client, TargetOf<Relation>, At<Fields, K>>[]
      : Selected<Client, TargetOf<Relation>, At<Fields, K>> | Extract<Relation, null>
    : Result[K]
}

/** A delegate's type does not record the client's `omit` option, but its results show it. */
type GlobalOmit<Client> = {
  omit: {
    [M in ModelName<Client>]: Client[M] extends {
      findFirstOrThrow(args: never): PromiseLike<infer Result>
    }
      ? { [K in Exclude<keyof At<PayloadOf<Client[M]>, 'scalars'>, keyof Result>]: true }
      : {}
  }
}
