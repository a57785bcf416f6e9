import type { AnyFunction } from '../ir/attachment.js'
import { apply } from './interpreter/call.js'
import { startExpansion, type Watch } from './state/expansion.js'

/** Runs a function on a real value through its tree and its helpers' trees, to show each step. */
export function trace(fn: AnyFunction, value: unknown, watch: Watch): unknown {
  return apply(startExpansion(apply, watch), fn, undefined, [value])
}
