import { termsIn, type Term, type TermOf, type Variable } from '../../ir/condition.js'
import { sameTerm } from '../../ir/conditions/same-term.js'
import type { Expression } from '../../ir/tree.js'
import { write } from '../branches/branch.js'
import { spreadOf } from '../operations/lists/spread.js'
import type { Cell, Expansion, Site } from '../state/expansion.js'
import { enterOperation } from '../values/real.js'
import { refuse, Unknown } from '../values/unknown.js'
import { forEachItem } from './row-each.js'
import { callOnRow, iterate } from './row-method.js'

/** The methods that change a list, and the copy that is made in their place. */
const COPYING = new Map<unknown, string>([
  ['sort', 'toSorted'],
  ['reverse', 'toReversed'],
])

const TAKEN_FROM = new Map<unknown, number>([
  ['shift', 0],
  ['pop', -1],
])

/** The first sort of each expansion that changed a list which other code can see. */
const sortsInPlace = new WeakMap<Expansion, TermOf<'iterate'>>()

/** `callOnRow`, with the methods that put a list in order. `node` is the code of the subject. */
export function callOnList(
  site: Site,
  node: Expression,
  subject: Unknown,
  name: unknown,
  args: unknown[],
): unknown {
  if (subject.methods && typeof name === 'string') enterOperation('library', `.${name}`)
  else enterOperation('row method', name)
  const { term } = subject
  if (name === 'has' && term.kind === 'builtin' && term.name === 'new Set')
    return callOnRow(site, spreadOf(site, subject), 'includes', args)
  const [callback] = args
  if (name === 'forEach' && args.length === 1 && typeof callback === 'function')
    return forEachItem(site, subject, callback)
  const isTemporary = isCopy(node) && isMade(term)
  const index = TAKEN_FROM.get(name)
  if (index !== undefined && isTemporary && (isOrdered(term) || isSplit(term)))
    return callOnRow(site, subject, 'at', [index])

  const copying = COPYING.get(name) ?? name
  const pairwise = copying === 'toSorted' ? copying : name === 'reduce' && 'reduceItems'
  const result =
    pairwise && args.length === 1 && typeof callback === 'function'
      ? iterate(site, subject, pairwise, callback, term)
      : callOnRow(site, subject, copying, args)
  const isDone = copying === name || isTemporary || !(result instanceof Unknown)
  return isDone ? result : inPlace(site, node, subject, result)
}

/**
 * Other names for the list keep its old term. That is safe while the old term has no order, since
 * nothing can then be read from it by position.
 */
function inPlace(site: Site, node: Expression, subject: Unknown, result: Unknown): Unknown {
  const { expansion, frame } = site
  const { term } = result
  const first = sortsInPlace.get(expansion)
  if (isOrdered(subject.term) || (first && !sortsAlike(first, term))) {
    return refuse(
      site,
      [result],
      'This changes the order of a list that may already have been sorted under another name.',
      'Use toSorted() or toReversed(), or sort a copy: [...list].sort().',
    )
  }
  if (term.kind === 'iterate') sortsInPlace.set(expansion, term)
  const cell = node.kind === 'local' ? (frame?.cells[node.id] as Cell | undefined) : undefined
  if (cell?.value === subject) write(expansion, cell, result)
  return result
}

function sortsAlike(a: TermOf<'iterate'>, b: Term): boolean {
  if (b.kind !== 'iterate') return false
  const renamed = new Map<Variable, Term>([
    [a.item, b.item],
    [a.total!.variable, b.total!.variable],
  ])
  return sameTerm(a.body, b.body, renamed)
}

function isOrdered(list: Term): boolean {
  return [...termsIn(list)].some((term) => term.kind === 'iterate' && term.name === 'toSorted')
}

function isSplit(list: Term): boolean {
  if (list.kind !== 'method') return false
  return list.name === 'split' || (list.name === 'slice' && isSplit(list.of))
}

/** Whether code gives a new list, which has no name yet. */
function isCopy(node: Expression): boolean {
  if (node.kind === 'array') return true
  if (node.kind !== 'call' || node.callee.kind !== 'member') return false
  const { key, object } = node.callee
  if (COPYING.has(key)) return isCopy(object)
  return (
    typeof key === 'string' &&
    /^(split|slice|filter|map|flatMap|from|toSorted|toReversed)$/.test(key)
  )
}

function isMade({ kind }: Term): boolean {
  return kind === 'builtin' || kind === 'method' || kind === 'iterate'
}
