import type { PrismaPromise } from '@prisma/client/runtime/client'
import type { Arguments, Misfit, Nested } from './arguments.js'
import type { WithComputed, WithTotals } from './computed.js'
import type { Selected, Summary } from './result.js'
import type { At, Loose, TargetOf } from './row.js'
import type { UpdateComplaint, UpdatedKey } from './update.js'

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
 * One method of a delegate. `Types` are the model's types before the extension, or else `undefined`.
 *
 * Only `this` knows the fields that this and later extensions compute. Arguments typed through it
 * are slow to check, and hide the row from a nested `and(…)`, so they come second.
 */
export type Method<Client, Types, Computed, Op extends Operation> = Types extends Loose
  ? Signatures<Client, Types, WithComputed<Types['payload'], Computed>, Op>[Arity<Op>]
  : LateSignatures<Client, Computed, Op>[Arity<Op>]

type Arity<Op> = Op extends NeedsNoArguments ? 'optional' : 'required'

interface Signatures<Client, Types extends Loose, P, Op extends Operation> {
  optional: {
    <const Args = {}, This = unknown>(
      this: This & Complaint<NoInfer<Args>, P>,
      args?: Accepted<Types, P, Op, Args>,
    ): Outcome<Client, Latest<This, Types>, Op, Args>
    <const Args = {}, This = unknown>(
      this: This & Complaint<NoInfer<Args>, P>,
      args?: Accepted<Latest<This, Types>, P, Op, Args>,
    ): Outcome<Client, Latest<This, Types>, Op, Args>
  }
  required: {
    <const Args, This>(
      this: This & Complaint<NoInfer<Args>, P> & UpdateComplaint<NoInfer<Args>, Op, P, Types>,
      args: Accepted<Types, P, Op, Args>,
    ): Outcome<Client, Latest<This, Types>, Op, Args>
    <const Args, This>(
      this: This & Complaint<NoInfer<Args>, P> & UpdateComplaint<NoInfer<Args>, Op, P, Types>,
      args: Accepted<Latest<This, Types>, P, Op, Args>,
    ): Outcome<Client, Latest<This, Types>, Op, Args>
  }
}

/** For an extension that was made apart from its client. */
interface LateSignatures<Client, Computed, Op extends Operation> {
  optional<const Args = {}, This = unknown>(
    this: This & Complaint<NoInfer<Args>, Latest<This>['payload']>,
    args?: Accepted<Latest<This>, WithComputed<Latest<This>['payload'], Computed>, Op, Args>,
  ): Outcome<Client, Latest<This>, Op, Args>
  required<const Args, This>(
    this: This &
      Complaint<NoInfer<Args>, Latest<This>['payload']> &
      UpdateComplaint<NoInfer<Args>, Op, Latest<This>['payload'], Latest<This>>,
    args: Accepted<Latest<This>, WithComputed<Latest<This>['payload'], Computed>, Op, Args>,
  ): Outcome<Client, Latest<This>, Op, Args>
}

type Accepted<Types extends Loose, P, Op extends Operation, Args> =
  NoInfer<Widened<Types['operations'][Op]['args'], P, Op>> | Infer<Args>

type Widened<Plain, P, Op> = Op extends 'count' | 'aggregate' | 'groupBy'
  ? WithTotals<Arguments<Plain, P>, Plain, P, Op>
  : Arguments<Plain, P, UpdatedKey<Op>>

/** `This` is unknown where a method is named and not called. */
type Latest<This, Types extends Loose = Loose> = unknown extends This
  ? Types
  : This extends {
        [key: symbol]: { types: infer Own extends Loose }
      }
    ? Own
    : Types

/** Infers `Args` and adds nothing to a union, so that unknown keys stay errors. */
type Infer<Args> = Args extends symbol ? Args : never

type Complaint<Args, P> = unknown extends Args
  ? unknown
  : Args extends { select: object; include: object } | { select: object; omit: object }
    ? 'Choose either `select`, or `include` and `omit`.'
    : Args extends { where: infer Where }
      ? Where extends Function
        ? unknown
        : [Misfit<Where, P>] extends [never]
          ? unknown
          : 'A function in this filter is no predicate of its model.'
      : unknown

type Outcome<Client, Types extends Loose, Op extends Operation, Args> = Op extends FluentOperation
  ? Fluent<
      Client,
      Types['payload'],
      Types['operations'][Op]['args'],
      Selected<Client, Types['payload'], Args>,
      Op extends 'findUnique' | 'findFirst' ? null : never
    >
  : Op extends ListOperation
    ? PrismaPromise<Selected<Client, Types['payload'], Args>[]>
    : PrismaPromise<Summary<Types, Args, Op>>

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
