import type { Term } from '../../ir/condition.js'
import type { Branch, Expansion } from '../state/expansion.js'
import { fixedTruth } from '../values/possible.js'
import { evaluated, isSameValue, Unknown } from '../values/unknown.js'

// Every decision asks, and there can be thousands, so the search is short. What it misses still
// runs, and `deferError` keeps that from failing the query.
const MAX_BRANCHES = 12
const MAX_NESTING = 4

/**
 * Whether a test is truthy, if that is the same for all the rows that reach it:
 *
 *     !row.ownerId || true                          always is
 *     if (row.ownerId) return; if (row.ownerId) …   the second never is
 */
export function knownTruth({ branch }: Expansion, test: Unknown): boolean | undefined {
  return fixedTruth(test.possible) ?? (branch && truthIn(branch, test.term, MAX_NESTING))
}

/** A test, or its truth if that is the same for all rows. */
export function settled(expansion: Expansion, test: unknown): unknown {
  const truth = test instanceof Unknown ? knownTruth(expansion, test) : undefined
  if (truth === undefined) return test
  evaluated(expansion, test)
  return truth
}

function truthIn(branch: Branch, term: Term, nesting: number): boolean | undefined {
  if (term.kind === 'value') return !!term.value
  const inner = truthOperand(term)
  if (inner && nesting > 0) {
    const truth = truthIn(branch, inner, nesting - 1)
    return truth === undefined ? undefined : truth !== (term.kind === 'unary')
  }
  if (term.kind === 'logical' && term.operator !== '??' && nesting > 0) {
    const decisive = term.operator === '||'
    const left = truthIn(branch, term.left, nesting - 1)
    const right = truthIn(branch, term.right, nesting - 1)
    if (left === decisive || right === decisive) return decisive
    if (left !== undefined && right !== undefined) return !decisive
  }
  let around: Branch | undefined = branch
  for (let count = 0; around && count < MAX_BRANCHES; around = around.outer, count++) {
    const truth = around.test && implied(around.test, true, term, MAX_NESTING)
    if (truth !== undefined) return truth
  }
  return undefined
}

/** The truth of `term`, if it follows from that of `fact`. */
function implied(fact: Term, truth: boolean, term: Term, nesting: number): boolean | undefined {
  if (isSame(fact, term, MAX_NESTING)) return truth
  if (areOpposite(fact, term)) return !truth
  if (nesting === 0) return undefined
  const inner = truthOperand(fact)
  if (inner) return implied(inner, truth !== (fact.kind === 'unary'), term, nesting - 1)
  if (fact.kind !== 'logical' || fact.operator === '??') return undefined
  const { left, right } = fact
  // A true `&&` or a false `||` tells of both operands.
  if (truth === (fact.operator === '&&')) {
    return implied(right, truth, term, nesting - 1) ?? implied(left, truth, term, nesting - 1)
  }
  const isUpToLeft = right.kind === 'value' && !!right.value !== truth
  return isUpToLeft ? implied(left, truth, term, nesting - 1) : undefined
}

/** The `x` of `!x` or `Boolean(x)`. */
function truthOperand(term: Term): Term | undefined {
  if (term.kind === 'unary' && term.operator === '!') return term.of
  return term.kind === 'builtin' && term.name === 'Boolean' ? term.args[0] : undefined
}

/** Each mention of `row.ownerId` is a term of its own, so simple terms are compared part by part. */
function isSame(a: Term, b: Term, nesting: number): boolean {
  if (a === b) return true
  if (a.kind === 'value' && b.kind === 'value') return isSameValue(a.value, b.value)
  if (nesting === 0) return false
  if (a.kind === 'get' && b.kind === 'get') {
    return a.name === b.name && isSame(a.of, b.of, nesting - 1)
  }
  if (a.kind !== 'binary' || b.kind !== 'binary' || a.operator !== b.operator) return false
  return isSame(a.left, b.left, nesting - 1) && isSame(a.right, b.right, nesting - 1)
}

const OPPOSITES: Partial<Record<string, string>> = {
  '===': '!==',
  '!==': '===',
  '==': '!=',
  '!=': '==',
}

function areOpposite(a: Term, b: Term): boolean {
  if (a.kind !== 'binary' || b.kind !== 'binary' || OPPOSITES[a.operator] !== b.operator) {
    return false
  }
  return isSame(a.left, b.left, MAX_NESTING) && isSame(a.right, b.right, MAX_NESTING)
}
