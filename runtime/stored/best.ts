import { partsOf, termsIn, type Term, type TermOf } from '../ir/condition.js'
import { isComparison } from '../ir/operators.js'
import { DECIMAL_OPERATORS } from '../normalize/types/decimal/digits.js'

// A `reduce` that keeps the best item or value declares its running value as 'best', not 'total'.
// A total may only be added to. The best may be read in any way, but is never made larger.

/** How a `reduce` uses its running value, if not as a total. */
export function useOfBest({ body, total }: TermOf<'iterate'>): 'value' | 'item' | undefined {
  const readers = [...termsIn(body)].filter((term) => partsOf(term).includes(total!.variable))
  if (readers.some(({ kind }) => kind === 'get')) return 'item'
  const weighs = (term: Term): boolean => {
    if (term.kind === 'binary') return isComparison(term.operator)
    return term.kind === 'method' ? !isAddition(term) : isExtreme(term)
  }
  return readers.some(weighs) ? 'value' : undefined
}

/** Whether a term adds or subtracts, with an operator or a method of `Decimal`. */
export function isAddition(term: Term): boolean {
  const operator =
    term.kind === 'method' ? DECIMAL_OPERATORS.get(term.name) : 'operator' in term && term.operator
  return operator === '+' || operator === '-'
}

function isExtreme(term: Term): boolean {
  return term.kind === 'builtin' && (term.name === 'Math.max' || term.name === 'Math.min')
}

/** The running value of a node that keeps the best. */
export function bestOf(term: Term): Term | undefined {
  if (term.kind !== 'iterate' || term.name === 'toSorted') return undefined
  const variable = term.total?.variable
  return variable?.name === 'total' ? undefined : variable
}

/** The terms that a callback can give, but for those that are plain numbers whatever they read. */
export function resultsOf(body: Term): Term[] {
  const terms = new Set([body])
  const results: Term[] = []
  for (const term of terms) {
    if (term.kind === 'choice') terms.add(term.yes).add(term.no)
    else if (term.kind === 'after') terms.add(term.value)
    else if (!isExtreme(term)) results.push(term)
  }
  return results
}
