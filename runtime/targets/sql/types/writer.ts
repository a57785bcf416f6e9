import type { Operation, Scalar, ValueType } from '../../../ir/filter.js'
import type { Context } from '../template/context.js'

/** One use of an operation, with a way to write its arguments. */
export interface Call {
  /** The type of the result. */
  readonly type: ValueType
  readonly args: readonly Scalar[]
  /** Set where all text is known to be printable ASCII. */
  readonly isPrintable: boolean
  /** Writes the argument at a position. Each call binds its values anew. */
  readonly sql: (position: number) => string
  /** The same, where an integer will do as well as a double. */
  readonly uncast: (position: number) => string
  /** Makes a double of a result that may be an integer, unless its place takes either. */
  readonly asNumber: (sql: string) => string
  /** Writes any other value, such as a part of an argument. */
  readonly render: (value: Scalar) => string
}

/** Gives SQL that needs no parentheses, in the form that `scalar` describes. */
export type Writer = (context: Context, call: Call) => string

export type OperationTable = Partial<Record<Operation, Writer>>
