import type { Scope } from '../../ir/filters/scope.js'
import type { Assignment, Update } from '../../ir/update.js'
import { copyOf, isArgs, type Args } from '../arguments/objects.js'

// Until the last step, a value that depends on the row stands in `data` as a function. Other
// extensions can spread and copy that, and Prisma refuses it. So no client can store it.

/** One column's new value, as the database is to work it out. */
export interface Pending {
  readonly update: Update
  readonly assignment: Assignment
  /** Set by `restrict`, which may write one call's rows in several steps. */
  readonly call?: WriteCall
}

/** What the statements of one call share. */
export interface WriteCall {
  readonly visible?: Scope['visible'] | undefined
  /** How many of its UPDATEs have been sent. */
  statements: number
  /** Set once one of them has succeeded. */
  hasWritten?: boolean
}

const PENDING = Symbol.for('prisma-expressionify.pending.1')

export function standFor(pending: Pending): unknown {
  return Object.assign(() => {}, {
    [PENDING]: pending,
    // Prisma's error quotes this.
    [Symbol.toStringTag]: 'computed by expressionify(), which this client lacks',
  })
}

export function pendingOf(value: unknown): Pending | undefined {
  return typeof value === 'function' ? (value as { [PENDING]?: Pending })[PENDING] : undefined
}

/** The argument of an operation that may be a function of the row. */
export function dataKeyOf(operation: string): 'data' | 'update' | undefined {
  return operation === 'upsert' ? 'update' : operation.startsWith('update') ? 'data' : undefined
}

/** By the column's name, which an extension may have changed. */
export function pendingIn(operation: string, args: unknown): [string, Pending][] {
  const key = dataKeyOf(operation)
  const data = key && isArgs(args) && args[key]
  const found: [string, Pending][] = []
  if (!isArgs(data)) return found
  for (const name in data) {
    const pending = pendingOf(data[name])
    if (pending) found.push([name, pending])
  }
  return found
}

/** The arguments with other values for some columns. `undefined` takes a column out. */
export function withColumns(operation: string, args: Args, columns: [string, unknown][]): Args {
  const key = dataKeyOf(operation)!
  const data = copyOf(args[key])
  for (const [name, value] of columns) {
    if (value === undefined) delete data[name]
    else data[name] = value
  }
  return { ...copyOf(args), [key]: data }
}
