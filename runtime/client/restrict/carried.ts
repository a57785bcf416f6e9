import { ExpressionifyError } from '../../ir/error.js'
import { isPlainObject } from '../../ir/values.js'
import type { Args } from '../call/objects.js'
import { RULES, type Carried, type Handlers } from '../intercept/handlers.js'

/** Whether `handlers` have all the rules of `other`. */
export function covers(handlers: Handlers | undefined, other: Handlers): boolean {
  return other.policies.every((policy) => handlers?.policies.includes(policy))
}

/** The rules of a restricted client, for one call that another extension is about to get. */
export function carry(handlers: Handlers): Carried {
  let isApplied = false
  const carried: Carried = {
    onto(args) {
      if (args !== undefined && !isPlainObject(args)) return args
      const copy: Args = { ...args, [RULES]: carried }
      for (const key of ['where', 'data']) {
        if (isPlainObject(copy[key])) copy[key] = withRules(copy[key], carried)
      }
      return copy
    },
    applyWith(own) {
      const both = stricter(own, handlers)
      isApplied = true
      return both
    },
    async unlessBypassed(sent) {
      const result = await sent
      if (isApplied) return result
      throw new ExpressionifyError(
        'unsupported-operation',
        'Another extension answered this call in a way that restrict() could not apply its rules to.',
        'Have it call query(args) or pass its arguments on, and extend a replica with expressionify(). Do not cache the results of a restricted client.',
      )
    },
  }
  return carried
}

/** Prisma reads the inherited keys of a filter too, which a spread would drop. */
function withRules(object: Args, carried: Carried): Args {
  const copy = Object.create(
    Object.getPrototypeOf(object),
    Object.getOwnPropertyDescriptors(object),
  )
  return Object.assign(copy, { [RULES]: carried })
}

function stricter(own: Handlers | undefined, carried: Handlers): Handlers {
  if (own && covers(own, carried)) return own
  if (!own || covers(carried, own)) return carried
  throw new ExpressionifyError(
    'unsupported-operation',
    'An extension sent the call of one restricted client through a client with other rules.',
    'Apply restrict() only to the client that you call.',
  )
}
