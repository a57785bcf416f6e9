import { termsIn, type Term, type TermOf, type Variable } from '../../ir/condition.js'
import { sameTerm } from '../../ir/conditions/same-term.js'
import { after, UNDEFINED } from '../../ir/conditions/terms.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Expression } from '../../ir/tree.js'
import { enterBranch, leaveBranch, redo, write, type Effects } from '../branches/branch.js'
import { NO_EXITS, type Exits } from '../branches/exits.js'
import { loopOverRow } from '../branches/row-loop.js'
import { spreadOf } from '../operations/lists/spread.js'
import { mayThrow, type Cell, type Expansion, type Site } from '../state/expansion.js'
import { enterOperation } from '../values/real.js'
import { evaluated, refuse, Unknown } from '../values/unknown.js'
import { callOnItem, callOnRow, iterate } from './row-method.js'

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

/** `forEach` on a list in the row, which can do what a `for…of` loop can. */
function forEachItem(site: Site, list: Unknown, callback: unknown): unknown {
  const { expansion } = site
  const visit = (item: unknown): Exits => {
    evaluated(expansion, callOnItem(site, callback, [item], list))
    return NO_EXITS
  }
  mayThrow(expansion)
  const effects = tentatively(site, () => loopOverRow(site, list.term, visit))
  // A projection can still run a loop that is refused, since it only asks what is read.
  if (!effects || [...termsIn(after(effects.steps, UNDEFINED))].some(isUntaggedCall)) {
    return refuse(
      site,
      [list, callback],
      'This forEach() hands an item to an untagged function, or is not one sum, one flag or the filling of a list.',
      'Tag what it calls, or use some(), every(), filter() or reduce().',
    )
  }
  redo(expansion, effects)
  return undefined
}

/** Runs code with its assignments held back. Gives nothing if it has no translation. */
function tentatively({ expansion }: Site, run: () => unknown): Effects | undefined {
  const { branch, depth, openRowLoops, attempt, rowDecided } = expansion
  enterBranch(expansion, undefined)
  expansion.rowDecided = rowDecided
  try {
    run()
    return leaveBranch(expansion)
  } catch (error) {
    if (!(error instanceof ExpressionifyError) || expansion.escaped) throw error
    while (expansion.branch !== branch) leaveBranch(expansion)
    Object.assign(expansion, { depth, openRowLoops, attempt })
    return undefined
  }
}

function isUntaggedCall(term: Term): boolean {
  try {
    return term.kind === 'refused' && term.error().code === 'untagged-call'
  } catch {
    // It stands for an error of the user's own code.
    return false
  }
}
