import { charge } from '../budget.js'
import { partsOf, termsIn, type Term } from '../condition.js'
import { isDate } from '../values.js'

/** Whether two terms are the same code, once each variable of `a` is read as `renamed` says. */
export function sameTerm(a: Term, b: Term, renamed: ReadonlyMap<Term, Term> = new Map()): boolean {
  const meanings = new Map(renamed)
  const matched = new Map<Term, Term>()
  const pending: [Term, Term][] = [[a, b]]
  for (const [one, other] of pending) {
    charge(2)
    if (matched.get(one) === other) continue
    matched.set(one, other)
    if (one.kind === 'variable') {
      const meaning = meanings.get(one) ?? one
      if (meaning.kind === 'variable' ? meaning !== other : !sameTerm(meaning, other)) return false
      continue
    }
    const [parts, otherParts] = [partsOf(one), partsOf(other)]
    if (parts.length !== otherParts.length || !sameValue(labelOf(one), labelOf(other))) return false
    if (one.kind === 'iterate' && other.kind === 'iterate') {
      meanings.set(one.item, other.item)
      if (one.total && other.total) meanings.set(one.total.variable, other.total.variable)
    }
    parts.forEach((part, index) => pending.push([part, otherParts[index] as Term]))
  }
  return true
}

export function mentions(term: Term, variable: Term): boolean {
  const terms = termsIn(term)
  charge(terms.size)
  return terms.has(variable)
}

const LABELS = ['kind', 'name', 'operator', 'optional', 'value', 'values', 'pattern', 'flags']

/** All that tells a term from another with the same parts. */
function labelOf(term: Term): unknown[] {
  if (term.kind === 'after') return [term.kind]
  if (term.kind === 'object') return term.entries.map(([key]) => key)
  return LABELS.map((label) => (term as Record<string, unknown>)[label])
}

function sameValue(a: unknown, b: unknown): boolean {
  charge(0.25)
  if (Object.is(a, b)) return true
  if (isDate(a) && isDate(b)) return +a === +b
  if (!Array.isArray(a) || !Array.isArray(b)) return false
  return a.length === b.length && a.every((item, index) => sameValue(item, b[index]))
}
