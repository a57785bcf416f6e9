import type { Term } from '../../ir/condition.js'
import type { Cell, Gate, Run, Site } from '../state/expansion.js'
import { spend } from '../state/expansion.js'
import { armsOf, choose, isFork, type Unknown } from '../values/unknown.js'
import { after, not, UNDEFINED } from '../../ir/terms.js'

/** What the code behind a gate did. */
export interface Effects {
  readonly steps: Term[] | undefined
  readonly writes: Map<Cell, unknown> | undefined
}

/** A variable whose value depends on a decision, and its value on each side. */
export interface Merged {
  readonly cell: Cell
  readonly merged: Unknown
  readonly ifYes: unknown
  readonly ifNo: unknown
}

export const NO_EFFECTS: Effects = { steps: undefined, writes: undefined }

/** Starts code that only some rows reach. Gates close in the reverse order. */
export function openGate(run: Run, floor: number = ++run.clock): void {
  run.gate = {
    outer: run.gate,
    outerSteps: run.steps,
    outerDecided: run.rowDecided,
    floor,
    before: undefined,
  }
  run.steps = undefined
  run.rowDecided = true
}

export function closeGate(run: Run): Effects {
  const { outer, outerSteps, outerDecided, before: writes } = run.gate as Gate
  const steps = run.steps
  run.gate = outer
  run.steps = outerSteps
  run.rowDecided = outerDecided
  if (!writes) return steps ? { steps, writes } : NO_EFFECTS
  for (const [cell, old] of writes) {
    writes.set(cell, cell.value)
    cell.value = old
  }
  return { steps, writes }
}

/** Runs code that the database runs once for each item of a list. */
export function perItem<Result>(run: Run, action: () => Result): [Result, Effects] {
  openGate(run)
  run.rowDecided = false
  run.items++
  const result = action()
  run.items--
  return [result, closeGate(run)]
}

export function write({ gate }: Run, cell: Cell, value: unknown): void {
  if (gate && cell.gate !== gate) {
    gate.before ??= new Map()
    if (!gate.before.has(cell)) gate.before.set(cell, cell.value)
  }
  cell.value = value
}

/** Gives each variable that either side assigned a value that depends on `test`. */
export function mergeWrites(run: Run, test: Term, yes: Effects, no: Effects): Merged[] {
  const merges: Merged[] = []
  if (!yes.writes && !no.writes) return merges
  for (const cell of new Set([...(yes.writes?.keys() ?? []), ...(no.writes?.keys() ?? [])])) {
    const ifYes = yes.writes?.has(cell) ? yes.writes.get(cell) : cell.value
    const ifNo = no.writes?.has(cell) ? no.writes.get(cell) : cell.value
    if (Object.is(ifYes, ifNo)) continue
    // Only the last arm of a choice may hold a long chain. An old value is likely to grow one.
    const swaps = armsOf(ifYes) - armsOf(ifNo) + (ifYes === cell.value ? 1 : 0) > 0
    const merged = swaps ? choose(run, not(test), ifNo, ifYes) : choose(run, test, ifYes, ifNo)
    write(run, cell, merged)
    merges.push({ cell, merged, ifYes, ifNo })
  }
  return merges
}

export function merge(run: Run, test: Term, yes: Effects, no: Effects): Merged[] {
  if (yes.steps || no.steps) {
    const [ifYes, ifNo] = [after(yes.steps, UNDEFINED), after(no.steps, UNDEFINED)]
    ;(run.steps ??= []).push({ kind: 'choice', test, yes: ifYes, no: ifNo })
  }
  return mergeWrites(run, test, yes, no)
}

/** Runs both sides of a decision on the row, and merges what they did. */
export function both<Result>(
  run: Run,
  test: Term,
  yes: () => Result,
  no: () => Result,
): [Result, Result, Merged[]] {
  openGate(run)
  const ifYes = yes()
  const yesEffects = closeGate(run)
  openGate(run)
  const ifNo = no()
  return [ifYes, ifNo, merge(run, test, yesEffects, closeGate(run))]
}

export function branch(run: Run, test: Term, yes: () => unknown, no: () => unknown): Unknown {
  const [ifYes, ifNo] = both(run, test, yes, no)
  return choose(run, test, ifYes, ifNo)
}

/** Applies an operation to each value that a fork can have. */
export function distribute(site: Site, value: unknown, apply: (leaf: unknown) => unknown): unknown {
  const { run } = site
  const arms: { test: Term; result: unknown; effects: Effects }[] = []
  for (; isFork(value); value = value.fork.no) {
    spend(site)
    openGate(run)
    const result = distribute(site, value.fork.yes, apply)
    arms.push({ test: value.fork.test, result, effects: closeGate(run) })
    openGate(run)
  }
  return arms.reduceRight((otherwise, { test, result, effects }) => {
    merge(run, test, effects, closeGate(run))
    return choose(run, test, result, otherwise, true)
  }, apply(value))
}
