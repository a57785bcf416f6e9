import { charge } from '../../../ir/budget.js'
import type { Term, TermOf } from '../../../ir/condition.js'
import { applyBinary, isComparison, isEquality, shortCircuits } from '../../../ir/operators.js'
import { sameTerm } from '../../../ir/conditions/same-term.js'

/** What a callback that weighs two items gives, as far as that is known without the items. */
export type Outcome =
  | { readonly kind: 'value'; readonly value: unknown }
  // A number of which only the sign is known.
  | { readonly kind: 'sign'; readonly value: number }
  | { readonly kind: 'candidate' | 'other' }

/** A callback that weighs `item` against `other`, which holds `candidate` for another item. */
export interface Duel {
  readonly body: Term
  readonly item: Term
  readonly other: Term
  readonly candidate: Term
  /** Whether `other` is known to be truthy. */
  readonly isObject: boolean
}

/** Runs a callback, with `given` for the terms that read the items. Gives nothing if it cannot. */
export function outcomeOf(
  { body, other, candidate, isObject }: Duel,
  given: (term: Term) => Outcome | undefined,
): Outcome | undefined {
  const outcomes = new Map<Term, Outcome | undefined>()
  const run = (term: Term): Outcome | undefined => {
    charge(1)
    if (!outcomes.has(term)) outcomes.set(term, given(term) ?? byKind(term))
    return outcomes.get(term)
  }
  /** A value that is truthy, falsy or nullish just where the term's is. */
  const sample = (term: Term): { value: unknown } | undefined => {
    const outcome = run(term)
    if (!outcome || 'value' in outcome) return outcome
    return isObject ? { value: {} } : undefined
  }

  function byKind(term: Term): Outcome | undefined {
    if (term === other) return { kind: 'other' }
    if (sameTerm(term, candidate)) return { kind: 'candidate' }
    switch (term.kind) {
      case 'value':
        return term
      case 'after':
        return run(term.value)
      case 'choice': {
        const test = sample(term.test)
        return test && run(test.value ? term.yes : term.no)
      }
      case 'logical': {
        const left = sample(term.left)
        return left && run(shortCircuits(term.operator, left.value) ? term.left : term.right)
      }
      case 'unary': {
        if (term.operator === '-') return scaled(run(term.of), -1)
        const of = term.operator === '!' ? sample(term.of) : undefined
        return of && { kind: 'value', value: !of.value }
      }
      case 'builtin':
        return /^(Number|Math.sign)$/.test(term.name) && term.args[0]
          ? scaled(run(term.args[0]), 1)
          : undefined
      case 'binary':
        return operate(term, run(term.left), run(term.right))
      default:
        return undefined
    }
  }
  return run(body)
}

/** A smaller factor could turn a difference into zero. */
function scaled(outcome: Outcome | undefined, factor: unknown): Outcome | undefined {
  const isSafe = Number.isFinite(factor) && Math.abs(factor as number) >= 1
  if (!isSafe || !outcome || !('value' in outcome)) return undefined
  return { kind: 'sign', value: Math.sign(Number(outcome.value) * (factor as number)) + 0 }
}

function operate(
  { operator }: TermOf<'binary'>,
  left: Outcome | undefined,
  right: Outcome | undefined,
): Outcome | undefined {
  if (!left || !right) return undefined
  const [fixed, open] = right.kind === 'value' ? [right, left] : [left, right]
  if (fixed.kind !== 'value') return undefined
  if (operator === '*') return scaled(open, fixed.value)
  if (!isComparison(operator)) return undefined
  if (!('value' in left && 'value' in right)) {
    const asksForNull = isEquality(operator) && fixed.value == null && open.kind === 'other'
    return asksForNull ? { kind: 'value', value: operator.startsWith('!') } : undefined
  }
  if (open.kind === 'sign' && fixed.value !== 0) return undefined
  return { kind: 'value', value: applyBinary(operator, left.value, right.value) }
}
