import { SHAPE } from '../../expand/values/gaps.js'
import type { Term, TermOf } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import { refusal } from '../../ir/filters/logic.js'
import { isNullish, UNDEFINED } from '../../ir/conditions/terms.js'
import { isPlainObject } from '../../ir/values.js'

type Entries = ReadonlyMap<string, Term>

const NONE: Entries = new Map()

/**
 * The object that a term gives, as a term for each key:
 *
 *     row.vip ? { limit: 9 } : {}   is   { limit: row.vip ? 9 : undefined }
 *
 * The terms say nothing about the rows for which the whole throws.
 */
export function entriesOf(root: Term, origin: Origin | undefined): Entries {
  const known = new Map<Term, Entries>()
  const entriesIn = (term: Term): Entries => {
    // A chain of early returns can be too long for the stack.
    const chain: TermOf<'choice'>[] = []
    for (; term.kind === 'choice' && !known.has(term); term = term.no) chain.push(term)
    let entries = known.get(term) ?? ownEntries(term)
    known.set(term, entries)
    for (const choice of chain.toReversed()) {
      known.set(choice, (entries = chosen(choice.test, entriesIn(choice.yes), entries)))
    }
    return entries
  }

  const ownEntries = (term: Term): Entries => {
    switch (term.kind) {
      case 'object': {
        const entries = new Map(term.entries)
        // In `{ ...row, price }` the copied columns stay as they are.
        const spread = entries.get(SHAPE) as TermOf<'array'> | undefined
        if (spread?.items.some(({ kind }) => kind !== 'variable')) {
          const problem = 'An update cannot take its columns from a spread part of the row.'
          throw refusal(spread.items[0]!.origin ?? origin, problem, 'Name each column.').error()
        }
        entries.delete(SHAPE)
        return entries
      }
      case 'after':
        return entriesIn(term.value)
      case 'logical': {
        const { operator, left, right } = term
        if (operator === '&&') return chosen(left, entriesIn(right), NONE)
        if (operator === '||') return chosen(left, entriesIn(left), entriesIn(right))
        return chosen(isNullish(left), entriesIn(right), entriesIn(left))
      }
      // The row itself changes nothing, and a refusal counts among the failures of the whole.
      case 'variable':
      case 'throw':
      case 'refused':
        return NONE
      case 'value':
        if (!term.value) return NONE
        if (isPlainObject(term.value)) {
          const entries = Object.entries(term.value)
          return new Map(entries.map(([key, value]) => [key, { kind: 'value', value }]))
        }
    }
    throw refusal(
      term.origin ?? origin,
      'The function of an update must return an object of columns and their new values.',
      'Write (row) => ({ column: value }).',
      'invalid-argument',
    ).error()
  }
  return entriesIn(root)
}

function chosen(test: Term, ifYes: Entries, ifNo: Entries): Entries {
  const entries = new Map<string, Term>()
  for (const key of new Set([...ifYes.keys(), ...ifNo.keys()])) {
    const [yes, no] = [ifYes.get(key) ?? UNDEFINED, ifNo.get(key) ?? UNDEFINED]
    const origin = yes.origin ?? no.origin
    entries.set(key, isSame(yes, no) ? yes : { kind: 'choice', test, yes, no, origin })
  }
  return entries
}

function isSame(a: Term, b: Term): boolean {
  if (a === b) return true
  if (a.kind === 'value' && b.kind === 'value') return Object.is(a.value, b.value)
  if (a.kind !== 'choice' || b.kind !== 'choice') return false
  return a.test === b.test && isSame(a.yes, b.yes) && isSame(a.no, b.no)
}
