import type { Term } from './condition.js'
import type { Origin } from './error.js'

export const UNDEFINED: Term = { kind: 'value', value: undefined }

export function after(steps: readonly Term[] | undefined, value: Term): Term {
  return steps ? { kind: 'after', steps, value } : value
}

export function not(of: Term, origin?: Origin): Term {
  return { kind: 'unary', operator: '!', of, origin }
}

export function isNullish(left: Term, origin?: Origin): Term {
  return { kind: 'binary', operator: '==', left, right: { kind: 'value', value: null }, origin }
}

export function asText(of: Term, origin: Origin | undefined): Term {
  return { kind: 'builtin', name: 'String', args: [of], origin }
}
