import type { Computed, Operation, Scalar } from '../../../ir/filter.js'
import type { Context } from '../context.js'
import type { Sql } from '../fragment.js'

/** One use of an operation, with ways to write its arguments. */
export interface Call {
  readonly value: Computed
  readonly args: readonly Scalar[]
  /** Set where all text is known to be printable ASCII. */
  readonly isPrintable: boolean
  /** Writes the argument at a position, in the form that `scalar` describes. */
  readonly arg: (position: number) => Sql
  /** Writes any other value in that form, such as a part of an argument. */
  readonly render: (value: Scalar) => Sql
  /** Writes a value where an integer will do as well as a double. */
  readonly uncast: (value: Scalar) => Sql
  /** Makes a double of a result that may be an integer, unless its place takes either. */
  readonly asNumber: (result: Sql) => Sql
}

/** Gives SQL that needs no parentheses, in the form that `scalar` describes. */
export type Writer = (context: Context, call: Call) => Sql

export type OperationTable = Partial<Record<Operation, Writer>>

/** The arguments after the first, for an operation that takes only `Value`s there. */
export const constantsOf = <Values extends unknown[]>({ args }: Pick<Call, 'args'>): Values =>
  args.slice(1).map((arg) => (arg as Extract<Scalar, { kind: 'value' }>).value) as Values
