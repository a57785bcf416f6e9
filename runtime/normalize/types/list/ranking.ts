import { charge } from '../../../ir/budget.js'
import { termsIn, type Term } from '../../../ir/condition.js'
import { mentions, sameTerm } from '../../../ir/conditions/same-term.js'
import { applyBinary, isComparison, isEquality } from '../../../ir/operators.js'
import type { BinaryOperator } from '../../../ir/tree.js'
import { DECIMAL_COMPARISONS } from '../decimal/digits.js'
import { outcomeOf, type Duel, type Outcome } from './outcome.js'

/** Each key triples the number of cases that are tried. */
const MAX_KEYS = 5

/** A value of the item that the callback compares with the same value of the other. */
export interface Key {
  readonly term: Term
  readonly uses: Set<Use>
}

type Use = 'subtracted' | 'ordered' | 'equated' | 'decimal'

export interface Ranking {
  readonly keys: readonly (Key & { readonly descending: boolean })[]
  /** Whether the callback takes two items that are equal in all keys as equal. */
  readonly isStable: boolean
}

/** Where a callback compares a key: as `item operator other`, or with `flipped` the other way. */
interface Contest {
  readonly key: number
  readonly operator: BinaryOperator
  readonly flipped: boolean
}

/**
 * The order that a comparator, or a `reduce` that keeps one item, stands for:
 *
 *     (a, b) => b.views - a.views || a.id - b.id   is   views descending, then id
 *
 * It finds the keys that the callback compares, and runs it for each way in which those can turn out.
 * So any spelling will do. `verdict` is below zero where an outcome puts the item first.
 */
export function rankingOf(
  duel: Duel,
  verdict: (outcome: Outcome) => number | undefined,
): Ranking | undefined {
  const [keys, contests] = contestsIn(duel)
  if (keys.length > MAX_KEYS) return undefined
  let trials = everySigns(keys.length).map((signs) => {
    const outcome = outcomeOf(duel, (term) => settle(contests.get(term), signs))
    return { signs, verdict: outcome && verdict(outcome) }
  })
  if (trials.some((trial) => trial.verdict === undefined)) return undefined

  const ranked: Ranking['keys'][number][] = []
  while (trials.some((trial) => trial.verdict !== trials[0]?.verdict)) {
    const decides = (key: number, direction: number): boolean =>
      trials.some(({ signs }) => signs[key] !== 0) &&
      trials.every(({ signs, verdict }) => signs[key] === 0 || verdict === signs[key]! * direction)
    const next = keys.findIndex((_, key) => decides(key, 1) || decides(key, -1))
    if (next < 0) return undefined
    ranked.push({ ...keys[next]!, descending: decides(next, -1) })
    trials = trials.filter(({ signs }) => signs[next] === 0)
  }
  return ranked.length > 0 ? { keys: ranked, isStable: trials[0]?.verdict === 0 } : undefined
}

function everySigns(count: number): number[][] {
  if (count === 0) return [[]]
  return everySigns(count - 1).flatMap((signs) => [-1, 0, 1].map((sign) => [...signs, sign]))
}

function settle(contest: Contest | undefined, signs: readonly number[]): Outcome | undefined {
  if (!contest) return undefined
  const { key, operator, flipped } = contest
  const sign = flipped ? 0 - signs[key]! : signs[key]!
  if (operator === '-') return { kind: 'sign', value: sign }
  return { kind: 'value', value: applyBinary(operator, sign, 0) }
}

function sidesOf(term: Term): [Term, BinaryOperator, Term, Use] | undefined {
  if (term.kind === 'method') {
    const operator = /^(comparedTo|cmp)$/.test(term.name) ? '-' : DECIMAL_COMPARISONS.get(term.name)
    return operator && term.args[0] && [term.of, operator, term.args[0], 'decimal']
  }
  if (term.kind !== 'binary') return undefined
  const { left, operator, right } = term
  if (operator !== '-' && !isComparison(operator)) return undefined
  // Dates and their times are in one order, so both spellings are one key.
  if (isTime(left) && isTime(right)) return [left.of, operator, right.of, 'ordered']
  const use = operator === '-' ? 'subtracted' : isEquality(operator) ? 'equated' : 'ordered'
  return [left, operator, right, use]
}

function isTime(term: Term): term is Term & { kind: 'method' } {
  return term.kind === 'method' && term.name === 'getTime'
}

function contestsIn({ body, item, other, candidate }: Duel): [Key[], Map<Term, Contest>] {
  const keys: Key[] = []
  const contests = new Map<Term, Contest>()
  const renamed = new Map([[other, candidate]])
  for (const term of termsIn(body)) {
    charge(1)
    const sides = sidesOf(term)
    if (!sides || keys.length > MAX_KEYS) continue
    const [left, operator, right, use] = sides
    const flipped = mentions(left, other)
    const [own, others] = flipped ? [right, left] : [left, right]
    if (mentions(own, other) || mentions(others, item) || !mentions(others, other)) continue
    if (!sameTerm(others, own, renamed)) continue
    let key = keys.findIndex((each) => sameTerm(each.term, own))
    if (key < 0) key = keys.push({ term: own, uses: new Set() }) - 1
    keys[key]!.uses.add(use)
    contests.set(term, { key, operator, flipped })
  }
  return [keys, contests]
}
