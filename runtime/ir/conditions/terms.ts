import type { Term } from '../condition.js'
import type { Origin } from '../error.js'

export const UNDEFINED: Term = { kind: 'value', value: undefined }
export const TRUE: Term = { kind: 'value', value: true }
export const FALSE: Term = { kind: 'value', value: false }

export function valueTerm(value: unknown): Term {
  return { kind: 'value', value }
}

export function after(steps: readonly Term[] | undefined, value: Term): Term {
  return steps ? { kind: 'after', steps, value } : value
}

export function not(of: Term): Term {
  return { kind: 'unary', operator: '!', of }
}

/** `left && right`, where only the truth matters. */
export function and(left: Term, right: Term): Term {
  if (left === TRUE || right === TRUE) return left === TRUE ? right : left
  return { kind: 'logical', operator: '&&', left, right }
}

/** `left || right`, where only the truth matters. */
export function or(left: Term, right: Term): Term {
  if (left === FALSE || right === FALSE) return left === FALSE ? right : left
  return { kind: 'logical', operator: '||', left, right }
}

export function isNullish(left: Term, origin?: Origin): Term {
  return { kind: 'binary', operator: '==', left, right: valueTerm(null), origin }
}

/** `typeof of === type`. */
export function hasType(of: Term, type: string, origin: Origin | undefined): Term {
  const left: Term = { kind: 'unary', operator: 'typeof', of, origin }
  return { kind: 'binary', operator: '===', left, right: valueTerm(type), origin }
}

export function asText(of: Term, origin: Origin | undefined): Term {
  return { kind: 'builtin', name: 'String', args: [of], origin }
}
