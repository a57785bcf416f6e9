import { partsOf, type Term } from '../../ir/condition.js'
import { after, isNullish, UNDEFINED } from '../../ir/conditions/terms.js'
import { textAt } from '../../ir/error.js'
import { LOGGER_METHOD } from '../../ir/logging.js'
import type { Call } from '../../ir/tree.js'
import { originOf, type Expansion, type Frame } from '../state/expansion.js'
import { reading } from '../values/real.js'
import { evaluated, THROWS } from '../values/unknown.js'

/** Whether a call is that of a method of `console`. */
export function isConsoleCall({ callee }: Call, receiver: unknown): boolean {
  if (callee.kind !== 'member') return false
  return (typeof callee.key !== 'string' || callee.key in console) && isConsole(receiver)
}

const isConsole = reading((value: unknown) => value === console)

/** Whether a function is one of `console`'s, as in `const { log } = console`. */
export const isConsoleMethod = reading((fn: unknown) => Object.values(console).includes(fn))

/** Whether a call is written like `this.logger.warn(…)`. */
export function isLoggerCall(frame: Frame, call: Call): boolean {
  return call.callee.kind === 'member' && LOGGER_METHOD.test(textAt(originOf(frame, call.callee)))
}

/**
 * Skips a call that only logs. Its arguments need no translation, but a row for which they
 * read from a null still throws:
 *
 *     console.log(JSON.stringify(u), u.profile.bio)   leaves the step   u.profile.bio
 */
export function skipLogging(expansion: Expansion, evaluateArguments: () => unknown[]): undefined {
  const earlier = expansion.steps
  expansion.steps = undefined
  let unused: Term[]
  try {
    for (const value of evaluateArguments()) evaluated(expansion, value)
  } finally {
    unused = expansion.steps ?? []
    expansion.steps = earlier
  }
  if (unused.length === 0) return undefined
  // Inside `try`, every error decides what the row gives.
  const steps = expansion.attempt ? unused : nullChecks(unused, new Map())
  ;(expansion.steps ??= []).push({ kind: 'after', steps, value: UNDEFINED, unused })
  return undefined
}

function nullChecks(terms: readonly Term[], known: Map<Term, Term[]>): Term[] {
  const checks = terms.flatMap((term) => {
    if (!known.has(term)) known.set(term, checksOf(term, known))
    return known.get(term) as Term[]
  })
  return [...new Set(checks)]
}

function checksOf(term: Term, known: Map<Term, Term[]>): Term[] {
  if (term.kind === 'throw' || (term.kind === 'get' && isPath(term))) return [term]
  const inside = (...terms: readonly Term[]): Term[] => nullChecks(terms, known)
  const step = (arm: Term): Term => after(inside(arm), UNDEFINED)
  switch (term.kind) {
    case 'method':
    case 'iterate': {
      const checks = term.kind === 'method' ? inside(...partsOf(term)) : inside(term.of)
      if (!isPath(term.of)) return checks
      const test = isNullish(term.of)
      return [...checks, { kind: 'choice', test, yes: THROWS.term, no: UNDEFINED }]
    }
    case 'logical':
      return isSimple(term.left) ? [{ ...term, right: step(term.right) }] : inside(term.left)
    case 'choice':
      if (!isSimple(term.test)) return inside(term.test)
      return [{ ...term, yes: step(term.yes), no: step(term.no) }]
    case 'throws':
      return []
    default:
      return inside(...partsOf(term))
  }
}

/** `row.a.b`. */
function isPath(term: Term): boolean {
  return term.kind === 'get' ? !/^\d/.test(term.name) && isPath(term.of) : term.kind === 'variable'
}

/** A path, or a test of one for truth or for null, which every target can state. */
function isSimple(term: Term): boolean {
  if (term.kind === 'unary') return term.operator === '!' && isSimple(term.of)
  if (term.kind !== 'binary') return isPath(term)
  const { operator, left, right } = term
  return /^[=!]=/.test(operator) && right.kind === 'value' && right.value == null && isPath(left)
}
