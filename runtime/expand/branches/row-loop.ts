import { termsIn, type Term, type Variable } from '../../ir/condition.js'
import { after, FALSE, or, TRUE, UNDEFINED } from '../../ir/conditions/terms.js'
import { ExpressionifyError } from '../../ir/error.js'
import { isDecimal } from '../../ir/values.js'
import type { Cell, Site } from '../state/expansion.js'
import { placed, Repeated } from '../values/gaps.js'
import { evaluated, Gap, hasObjects, isClosure, termOf, Unknown } from '../values/unknown.js'
import { perItem, write, type Effects } from './branch.js'
import { mergedValue } from './contents.js'
import { endJumps, exitOnError, NO_EXITS, type Exit, type Exits } from './exits.js'

export function rowLoopError({ origin }: Site): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    'This loop depends on the row, and is not a search, one sum, one flag or the filling of a list.',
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
  const earlier = new Gap(UNDEFINED, () => rowLoopError(site))
  const turn = (total?: Cell, lists: Cell[] = []): [Exits, Effects] =>
    perItem(expansion, () => {
      if (total) write(expansion, total, new Unknown(variable))
      for (const list of lists)
        write(expansion, list, [...itemsIn(list), placed(expansion, earlier)])
      const exits = exitOnError(expansion, () => visit(new Unknown(item)))
      // A failure is among the steps, and fails the query whichever way its rows go on.
      return endJumps(expansion, exits, 'failure')
    })
  const [exits, effects] = turn()
  if (exits.length > 0) return search(site, of, item, exits, effects, label)

  // The first turn showed what changes. In the second, a variable holds the running value, and a
  // list holds a gap for what earlier turns added, which may not be read.
  const changed = [...(effects.writes?.keys() ?? [])]
  const lists = changed.filter((cell) => Array.isArray(cell.container))
  const [cell, another] = changed.filter((cell) => !lists.includes(cell))
  const [lateExits, { steps, writes }] = changed.length > 0 ? turn(cell, lists) : [exits, effects]
  if (another || lateExits.length > 0 || (writes?.size ?? 0) !== changed.length) {
    throw rowLoopError(site)
  }
  for (const list of lists) {
    const [gap, ...added] = ((writes?.get(list) ?? []) as unknown[]).slice(itemsIn(list).length)
    if (gap !== earlier || termsIn(termOf(expansion, added)).has(variable)) throw rowLoopError(site)
    write(expansion, list, [...itemsIn(list), new Repeated(expansion, of, item, added)])
  }
  if (!cell) {
    // No variable changes, but reading the list or an item may still throw.
    const body = after(steps, FALSE)
    evaluated(expansion, new Unknown({ kind: 'iterate', name: 'some', of, item, body, origin }))
    return NO_EXITS
  }
  const next = writes?.get(cell)
  // A Decimal never changes, so it is as good as a number.
  if ((hasObjects(cell.value) && !isDecimal(cell.value)) || hasObjects(next))
    throw rowLoopError(site)
  const total = { variable, initial: termOf(expansion, cell.value) }
  const body = after(steps, termOf(expansion, next))
  const result = new Unknown({ kind: 'iterate', name: 'reduce', of, item, body, total, origin })
  write(expansion, cell, evaluated(expansion, result))
  return NO_EXITS
}

function itemsIn(list: Cell): unknown[] {
  return list.value as unknown[]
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

  const leaves = exits.map(({ when }) => when ?? TRUE).reduce(or)
  const when: Term = { kind: 'iterate', name: 'some', of, item, body: after(steps, leaves), origin }
  for (const [cell, value] of writes ?? []) {
    // A variable may change only on the way out.
    const merge =
      exits.length === 1 &&
      (first.when
        ? first.merges?.find(({ merged }) => merged === value)
        : { ifYes: value, ifNo: cell.value })
    if (!merge || merge.ifNo !== cell.value || !isFixed(merge.ifYes)) throw rowLoopError(site)
    write(expansion, cell, mergedValue(expansion, cell, when, merge.ifYes, cell.value))
  }
  const endsHere = first.kind === 'break' && (first.label === undefined || first.label === label)
  if (!endsHere) return [{ kind: first.kind, label: first.label, value: first.value, when }]
  evaluated(expansion, new Unknown(when))
  return NO_EXITS
}
