import type { Term } from '../../ir/condition.js'
import { after, and, FALSE, not, or, TRUE, UNDEFINED } from '../../ir/conditions/terms.js'
import type { Cell, Expansion, Frame } from '../state/expansion.js'
import { leadsTo } from '../values/mutation.js'
import { choose } from '../values/unknown.js'
import {
  enterBranch,
  leaveBranch,
  mergeWrites,
  write,
  type Effects,
  type Merged,
} from './branch.js'
import { deferError, Failure } from './defer.js'

/** A way out of a statement, other than its end. */
export interface Exit {
  /** 'failure' is where row-free code has thrown. */
  readonly kind: 'return' | 'failure' | 'break' | 'continue'
  readonly label?: string | undefined
  readonly value?: unknown
  /** The rows that leave here, of those that took no earlier exit. Absent if all do. */
  readonly when?: Term | undefined
  /** Variables that the decision to leave has set: `ifYes` for the rows that leave. */
  readonly merges?: readonly Merged[]
}

/** In order. A row that takes none goes on to the next statement. */
export type Exits = readonly Exit[]

export const NO_EXITS: Exits = []

/** Runs the statements of a branch, which an error of theirs ends. See `deferError`. */
export function exitOnError<Result>(expansion: Expansion, code: () => Result): Result | Exits {
  const result = deferError(expansion, code)
  return result instanceof Failure ? [{ kind: 'failure', value: result }] : result
}

function alwaysExits(exits: Exits): boolean {
  return exits.length > 0 && !exits.at(-1)?.when
}

/** The value that the first exit taken returns. */
export function returned(expansion: Expansion, exits: Exits): unknown {
  return exits.reduceRight<unknown>(
    (otherwise, { when, value }) => (when ? choose(expansion, when, value, otherwise) : value),
    undefined,
  )
}

/** The exits of `if (test) yes; else no`. */
export function exitsOfIf(
  expansion: Expansion,
  test: Term,
  yes: Exits,
  no: Exits,
  merges: Merged[],
): Exits {
  const [sole] = yes.length ? yes : no
  if (sole && !sole.when && yes.length + no.length === 1) {
    if (yes.length > 0) return [{ ...sole, when: test, merges }]
    const swapped = merges.map((each) => ({ ...each, ifYes: each.ifNo, ifNo: each.ifYes }))
    return [{ ...sole, when: not(test), merges: swapped }]
  }
  const only = (exits: Exits, guard: Term): Exits =>
    alwaysExits(exits) && exits.every((exit) => exit.kind === 'return')
      ? [{ kind: 'return', value: returned(expansion, exits), when: guard }]
      : exits.map((exit) => ({ ...exit, when: and(guard, exit.when ?? TRUE) }))
  if (alwaysExits(yes)) return [...only(yes, test), ...no]
  if (alwaysExits(no)) return [...only(no, not(test)), ...yes]
  return [...only(yes, test), ...only(no, not(test))]
}

/** Notes that the exits' tests run in order, and then `steps` for the rows that took none. */
function noteTests(expansion: Expansion, exits: Exits, steps?: Term[]): void {
  const chain = exits.reduceRight<Term>(
    (no, { when: test }) => (test ? { kind: 'choice', test, yes: UNDEFINED, no } : UNDEFINED),
    after(steps, UNDEFINED),
  )
  if (chain !== UNDEFINED) (expansion.steps ??= []).push(chain)
}

/** Ends the jumps that aim here: their rows go on, and skip the later exits. */
export function endJumps(
  expansion: Expansion,
  exits: Exits,
  kind: Exit['kind'],
  label?: string,
): Exits {
  const aimsHere = (exit: Exit): boolean =>
    exit.kind === kind && (exit.label === undefined || exit.label === label)
  if (!exits.some(aimsHere)) return exits
  noteTests(expansion, exits)
  const remaining: Exit[] = []
  let landed: Term | undefined
  for (const exit of exits) {
    if (!aimsHere(exit))
      remaining.push(landed ? { ...exit, when: and(not(landed), exit.when ?? TRUE) } : exit)
    else if (exit.when) landed = or(landed ?? FALSE, exit.when)
  }
  return remaining
}

/**
 * Runs statements or loop turns until `next` gives nothing or every row has left. Once some rows
 * have left, the rest runs in a branch. The branches close in a loop, so thousands take no stack.
 */
export function inOrder(
  frame: Frame,
  next: (index: number) => Exits | undefined,
  count = Infinity,
): Exits {
  const { expansion } = frame
  const exits: Exit[] = []
  const branches: [left: Term, leaving: Effects][] = []
  for (let index = 0; index < count; index++) {
    const began = expansion.clock
    const part = branches.length > 0 ? exitOnError(expansion, () => next(index)) : next(index)
    if (!part) break
    const [first, ...others] = part
    if (!first) continue
    // Steps in a branch move into the next exit's test, which keeps the term flat.
    if (branches.length > 0 && first.when) {
      exits.push({ ...first, when: after(expansion.steps, first.when) }, ...others)
      expansion.steps = undefined
    } else exits.push(...part)
    if (alwaysExits(part) || index === count - 1) break
    branches.push(goOnPast(frame, part, began))
  }
  const lastSteps = branches.length > 0 ? expansion.steps : undefined
  for (const [left, leaving] of branches.reverse())
    mergeWrites(expansion, left, leaving, leaveBranch(expansion))
  const tested = exits.filter((exit) => exit.when)
  if (lastSteps) noteTests(expansion, tested, lastSteps)
  return exits
}

/** Enters a branch for the rows that took none of the exits. Gives the other rows and their variables. */
function goOnPast(
  { expansion, start }: Frame,
  exits: Exits,
  began: number,
): [left: Term, leaving: Effects] {
  // Rows that have returned no longer see this function's own objects, unless they returned one.
  const allReturn = exits.every(
    ({ kind, value }) =>
      kind === 'failure' || (kind === 'return' && !leadsTo(expansion, value, start, began)),
  )
  const left = exits.map(({ when }) => when as Term).reduce(or)
  enterBranch(
    expansion,
    not(left),
    allReturn ? Math.max(start, expansion.branch?.floor ?? 0) : undefined,
  )
  const writes = new Map<Cell, unknown>()
  for (const { cell, merged, ifYes, ifNo } of (exits.length === 1 && exits[0]?.merges) || []) {
    if (cell.value !== merged) continue
    writes.set(cell, ifYes)
    write(expansion, cell, ifNo)
  }
  return [left, { steps: undefined, writes }]
}
