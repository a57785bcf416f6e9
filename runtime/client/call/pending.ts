import type { Scope } from '../../ir/filters/scope.js'
import type { Assignment, Update } from '../../ir/update.js'
import { changed, type Site } from './site.js'

// Until the last step, a value that depends on the row stands in `data` as a function. Other
// extensions can spread and copy that, and Prisma refuses it. So no client can store it.

/** One column's new value, as the database is to work it out. */
export interface Pending {
  readonly update: Update
  readonly assignment: Assignment
  readonly call: WriteCall
}

/** What the statements of one call share. Its rows may be written in several. */
export interface WriteCall {
  /** Set by `restrict`. */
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

/** By the column's name, which an extension may have changed. */
export function pendingIn({ update }: Site): [string, Pending][] {
  if (!update) return []
  return Object.entries(update.columns).flatMap(([name, value]): [string, Pending][] => {
    const pending = pendingOf(value)
    return pending ? [[name, pending]] : []
  })
}

/** The update with other values for some columns. `undefined` takes a column out. */
export function withColumnsSet(call: Site, values: [string, unknown][]): Site {
  const columns = { ...call.update!.columns }
  for (const [name, value] of values) {
    if (value === undefined) delete columns[name]
    else columns[name] = value
  }
  return changed(call, { update: { ...call.update!, columns } })
}
