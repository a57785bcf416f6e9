import type { Term } from '../../ir/condition.js'
import { after, not, UNDEFINED } from '../../ir/conditions/terms.js'
import type { Branch, Cell, Expansion, Site } from '../state/expansion.js'
import { spend } from '../state/limits.js'
import { isShared } from '../values/mutation.js'
import { armsOf, choose, evaluated, isFork, isSameValue, Unknown } from '../values/unknown.js'
import { mergedValue } from './contents.js'
import { deferError } from './defer.js'
import { knownTruth } from './reach.js'

/** What the code in a branch did. */
export interface Effects {
  readonly steps: Term[] | undefined
  readonly writes: Map<Cell, unknown> | undefined
}

/** A variable whose value depends on a decision, and its value on each side. */
export interface Merged {
  readonly cell: Cell
  readonly merged: unknown
  readonly ifYes: unknown
  readonly ifNo: unknown
}

export const NO_EFFECTS: Effects = { steps: undefined, writes: undefined }

/** Starts code that only the rows which pass `test` reach. Branches are left in the reverse order. */
export function enterBranch(
  expansion: Expansion,
  test: Term | undefined,
  floor: number = ++expansion.clock,
): void {
  expansion.branch = {
    test,
    outer: expansion.branch,
    outerSteps: expansion.steps,
    outerDecided: expansion.rowDecided,
    floor,
    before: undefined,
  }
  expansion.steps = undefined
  expansion.rowDecided = true
}

export function leaveBranch(expansion: Expansion): Effects {
  const { outer, outerSteps, outerDecided, before: writes } = expansion.branch as Branch
  const steps = expansion.steps
  expansion.branch = outer
  expansion.steps = outerSteps
  expansion.rowDecided = outerDecided
  if (!writes) return steps ? { steps, writes } : NO_EFFECTS
  for (const [cell, old] of writes) {
    writes.set(cell, cell.value)
    cell.value = old
  }
  return { steps, writes }
}

/** Runs code that the database runs once for each item of a list. */
export function perItem<Result>(expansion: Expansion, action: () => Result): [Result, Effects] {
  enterBranch(expansion, undefined)
  expansion.rowDecided = false
  expansion.openRowLoops++
  const result = action()
  expansion.openRowLoops--
  return [result, leaveBranch(expansion)]
}

export function write(expansion: Expansion, cell: Cell, value: unknown): void {
  willChange(expansion, cell)
  cell.value = value
}

/** Saves a variable's value, for the end of the branch to restore. */
export function willChange(expansion: Expansion, cell: Cell): void {
  const { branch } = expansion
  if (!branch) return
  expansion.attempt?.written.add(cell)
  if (cell.container ? !isShared(expansion, cell.container) : cell.branch === branch) return
  branch.before ??= new Map()
  if (!branch.before.has(cell)) branch.before.set(cell, cell.value)
}

/** Does again, in the current branch, what the code in another branch did. */
export function redo(expansion: Expansion, { steps, writes }: Effects): void {
  if (steps) (expansion.steps ??= []).push(after(steps, UNDEFINED))
  for (const [cell, value] of writes ?? []) write(expansion, cell, value)
}

/** Gives each variable that either side assigned a value that depends on `test`. */
export function mergeWrites(expansion: Expansion, test: Term, yes: Effects, no: Effects): Merged[] {
  const merges: Merged[] = []
  if (!yes.writes && !no.writes) return merges
  for (const cell of new Set([...(yes.writes?.keys() ?? []), ...(no.writes?.keys() ?? [])])) {
    const ifYes = yes.writes?.has(cell) ? yes.writes.get(cell) : cell.value
    const ifNo = no.writes?.has(cell) ? no.writes.get(cell) : cell.value
    if (isSameValue(ifYes, ifNo)) {
      // Both assignments have been undone, so a value on which the sides agree may still be new.
      if (!isSameValue(ifYes, cell.value)) write(expansion, cell, ifYes)
      continue
    }
    // Only the last arm of a choice may hold a long chain. An old value is likely to grow one.
    const swaps = armsOf(ifYes) - armsOf(ifNo) + (ifYes === cell.value ? 1 : 0) > 0
    const merged = swaps
      ? mergedValue(expansion, cell, not(test), ifNo, ifYes)
      : mergedValue(expansion, cell, test, ifYes, ifNo)
    write(expansion, cell, merged)
    merges.push({ cell, merged, ifYes, ifNo })
  }
  return merges
}

export function merge(expansion: Expansion, test: Term, yes: Effects, no: Effects): Merged[] {
  if (yes.steps || no.steps) {
    const [ifYes, ifNo] = [after(yes.steps, UNDEFINED), after(no.steps, UNDEFINED)]
    ;(expansion.steps ??= []).push({ kind: 'choice', test, yes: ifYes, no: ifNo })
  }
  return mergeWrites(expansion, test, yes, no)
}

/** Runs both sides of a decision on the row, and merges what they did. */
export function bothSides<Result>(
  expansion: Expansion,
  test: Term,
  yes: () => Result,
  no: () => Result,
): [Result, Result, Merged[]] {
  enterBranch(expansion, test)
  const ifYes = yes()
  const yesEffects = leaveBranch(expansion)
  enterBranch(expansion, not(test))
  const ifNo = no()
  return [ifYes, ifNo, merge(expansion, test, yesEffects, leaveBranch(expansion))]
}

/** Runs the one side of a decision on the row that every row takes. */
export function onlySide<Result>(expansion: Expansion, test: Unknown, side: () => Result): Result {
  const { rowDecided } = expansion
  evaluated(expansion, test)
  expansion.rowDecided = true
  const result = side()
  expansion.rowDecided = rowDecided
  return result
}

/** `test ? yes() : no()`. A side runs only if a row can reach it. */
export function ifElse(
  expansion: Expansion,
  test: unknown,
  yes: () => unknown,
  no: () => unknown,
): unknown {
  if (!(test instanceof Unknown)) return test ? yes() : no()
  const truth = knownTruth(expansion, test)
  if (truth !== undefined) return onlySide(expansion, test, truth ? yes : no)
  const [ifYes, ifNo] = bothSides(
    expansion,
    test.term,
    () => deferError(expansion, yes),
    () => deferError(expansion, no),
  )
  return choose(expansion, test.term, ifYes, ifNo)
}

/** Applies an operation to each value that a fork can have. */
export function distribute(site: Site, value: unknown, apply: (leaf: unknown) => unknown): unknown {
  if (!isFork(value)) return apply(value)
  const { expansion } = site
  const arms: { test: Term; result: unknown; effects: Effects }[] = []
  let rest: unknown = value
  for (; isFork(rest); rest = rest.fork.no) {
    const { test, yes } = rest.fork
    spend(site)
    enterBranch(expansion, test)
    const result = deferError(expansion, () => distribute(site, yes, apply))
    arms.push({ test, result, effects: leaveBranch(expansion) })
    enterBranch(expansion, not(test))
  }
  const last = deferError(expansion, () => apply(rest))
  return arms.reduceRight((otherwise, { test, result, effects }) => {
    merge(expansion, test, effects, leaveBranch(expansion))
    return choose(expansion, test, result, otherwise, true)
  }, last)
}
