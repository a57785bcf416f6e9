import { builtinNamed, type Builtin, type Term, type TermOf } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import { attempt, refuse } from '../cases/cases.js'
import type { Context } from '../cases/context.js'
import { sampleOf } from '../cases/inspect.js'
import type { DatabaseValue, Evaluation, List, Operand } from '../cases/operand.js'
import type { Truthiness } from '../cases/truthiness.js'

/** `self.name`. */
export interface MemberRead<Self extends Operand = Operand> {
  readonly self: Self
  readonly name: string
  readonly origin: Origin | undefined
  readonly context: Context
}

/** `self.name(...args)`, where `self` or one of the arguments depends on the row. */
export interface MethodCall<Self extends Operand = Operand> extends MemberRead<Self> {
  readonly args: readonly Operand[]
}

/** A call of a global function, where one of the arguments depends on the row. */
export interface BuiltinCall {
  readonly name: Builtin
  readonly args: readonly [Operand, ...Operand[]]
  readonly sql?: Context['sql']
  readonly origin: Origin | undefined
}

/** Gives nothing for arguments that it has no translation for, and the call is then refused. */
export type Method = (call: MethodCall) => Evaluation | undefined

export type BuiltinFunction = (call: BuiltinCall) => Evaluation

/**
 * All that can be done with one type of value. An entry is called once for each case, and `self`
 * is never null, an enum or a boolean: JavaScript itself runs on those. An argument may be any.
 */
export interface Table {
  /** Stored rules may call these too, so each must be pure, take no function and have a bounded cost. */
  readonly methods: Readonly<Record<string, Method>>
  /** The global functions that give, or test for, this type. */
  readonly builtins?: Partial<Record<Builtin, BuiltinFunction>>
  /** Reads a property or an index. Gives nothing for a name that it does not know. */
  readonly member?: (read: MemberRead) => Evaluation | undefined
}

/** A method that has a translation only where `self` is in the database. */
export function onDatabaseValue(
  method: (call: MethodCall<DatabaseValue>) => Evaluation | undefined,
): Method {
  return (call) =>
    call.self.kind === 'database' ? method({ ...call, self: call.self }) : undefined
}

export function isIndex(name: string): boolean {
  return /^(0|[1-9]\d{0,8})$/.test(name)
}

/** Runs a global function on plain values. */
export function runBuiltin(name: Builtin, values: readonly unknown[]): Evaluation {
  return attempt(() => builtinNamed(name)(...(values as never[])))
}

/** A global function whose answer depends only on the type of its argument. */
export function answerByType({ name, args }: BuiltinCall): Evaluation {
  return runBuiltin(name, [sampleOf(args[0])])
}

export function refuseBuiltin({ name, origin }: BuiltinCall): Evaluation {
  return refuse(
    origin,
    `${name}() has no translation for this value.`,
    'Apply it to the other side of the comparison.',
  )
}

/** A list method with a callback. The interpreter passes in the ways to run that callback. */
export interface CallbackCall {
  readonly list: List
  readonly term: TermOf<'iterate'>
  readonly context: Context
  /** The callback's truthiness for an item. */
  readonly test: (item: Operand) => Truthiness
  /** The callback's value for an item. `total` is the running value, or the other item. */
  readonly run: (item: Operand, total?: Operand) => Evaluation
  /** The value, and the truthiness, of a part of the callback that reads only the item. */
  readonly part: (part: Term, item: Operand) => Evaluation
  readonly testPart: (part: Term, item: Operand) => Truthiness
  /** Evaluates another argument of the call. */
  readonly evaluate: (argument: Term) => Evaluation
}
