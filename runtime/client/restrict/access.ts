import type { Model } from '../../ir/model.js'
import type { Site } from '../call/site.js'
import type { Operation } from '../operations.js'
import type { Send, Session } from '../transactions/session.js'
import type { Rulebook } from './rules.js'

/** What it takes to carry out one restricted call. */
export interface Access {
  readonly rules: Rulebook
  readonly session: Session
  /** The steps after `restrict`. They add no rule, and so see the true data. */
  readonly send: Send
}

/** Makes a query of our own for the call. */
export function run(
  { session, send }: Access,
  model: Model,
  operation: Operation,
  parts: Partial<Site>,
): Promise<unknown> {
  return send({ model, operation, holdsPredicate: true, ...parts }, session)
}
