import { ExpressionifyError } from '../../ir/error.js'
import { termsIn, type Term, type Variable } from '../../ir/condition.js'
import { endJumps, exitOnError, NO_EXITS, type Exit, type Exits } from './exits.js'
import { perItem, write, type Effects } from './branch.js'
import type { Cell, Site } from '../state/expansion.js'
import { choose, evaluated, hasObjects, isClosure, termOf, Unknown } from '../values/unknown.js'
import { after } from '../../ir/terms.js'

export function rowLoopError({ origin }: Site): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    'This loop depends on the row, and is not a search, one sum or one flag.',
    'Use some(), every(), filter() or reduce().',
    origin,
  )
}

/** `for…of` over a list in the row, as `some` if it can leave early, and otherwise as `reduce`. */
export function loopOverRow(
  site: Site,
  of: Term,
  visit: (item: unknown) => Exits,
  label?: string,
): Exits {
  const { expansion, origin } = site
  const item: Variable = { kind: 'variable', name: 'item' }
  const variable: Variable = { kind: 'variable', name: 'total' }
  const turn = (total?: Cell): [Exits, Effects] =>
    perItem(expansion, () => {
      if (total) write(expansion, total, new Unknown(variable))
      const exits = exitOnError(expansion, () => visit(new Unknown(item)))
      // A failure is among the steps, and fails the query whichever way its rows go on.
      return endJumps(expansion, exits, 'failure')
    })
  const [exits, effects] = turn()
  if (exits.length > 0) return search(site, of, item, exits, effects, label)
  if (!effects.writes) {
    // No item changes anything, but reading the list or an item may still throw.
    const body = after(effects.steps, { kind: 'value', value: false })
    evaluated(expansion, new Unknown({ kind: 'iterate', name: 'some', of, item, body, origin }))
    return NO_EXITS
  }

  // The first turn showed which variable changes. In the second, it holds the running value.
  const [cell] = effects.writes.keys()
  const [lateExits, { steps, writes }] = turn(cell)
  if (!cell || lateExits.length > 0 || writes?.size !== 1) throw rowLoopError(site)
  const next = writes.get(cell)
  if (hasObjects(cell.value) || hasObjects(next)) throw rowLoopError(site)
  const total = { variable, initial: termOf(expansion, cell.value) }
  const body = after(steps, termOf(expansion, next))
  const result = new Unknown({ kind: 'iterate', name: 'reduce', of, item, body, total, origin })
  write(expansion, cell, evaluated(expansion, result))
  return NO_EXITS
}

/** Which item leaves the loop is not known, so all must leave in the same way. */
function search(
  site: Site,
  of: Term,
  item: Variable,
  exits: Exits,
  { steps, writes }: Effects,
  label: string | undefined,
): Exits {
  const { expansion, origin } = site
  const first = exits[0] as Exit
  const isFixed = (value: unknown): boolean =>
    !isClosure(value) && !termsIn(termOf(expansion, value)).has(item)
  const isAlike = (exit: Exit): boolean =>
    exit.kind === first.kind && exit.label === first.label && exit.value === first.value
  if (!exits.every(isAlike) || !isFixed(first.value)) throw rowLoopError(site)

  const tests = exits.map(({ when }): Term => when ?? { kind: 'value', value: true })
  const leaves = tests.reduce((left, right) => ({ kind: 'logical', operator: '||', left, right }))
  const when: Term = { kind: 'iterate', name: 'some', of, item, body: after(steps, leaves), origin }
  for (const [cell, value] of writes ?? []) {
    // A variable may change only on the way out.
    const merge =
      exits.length === 1 &&
      (first.when
        ? first.merges?.find(({ merged }) => merged === value)
        : { ifYes: value, ifNo: cell.value })
    if (!merge || merge.ifNo !== cell.value || !isFixed(merge.ifYes)) throw rowLoopError(site)
    write(expansion, cell, choose(expansion, when, merge.ifYes, cell.value))
  }
  const endsHere = first.kind === 'break' && (first.label === undefined || first.label === label)
  if (!endsHere) return [{ kind: first.kind, label: first.label, value: first.value, when }]
  evaluated(expansion, new Unknown(when))
  return NO_EXITS
}
