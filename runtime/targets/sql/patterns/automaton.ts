import { charge } from '../../../ir/budget.js'
import {
  has,
  LAST_CODE_POINT,
  LINE_BREAKS,
  union,
  without,
  WORD,
  type Characters,
  type Range,
} from '../../../ir/pattern/characters.js'
import {
  advance,
  holds,
  reachable,
  sideOf,
  type Machine,
  type Side,
  type State,
} from '../../../ir/pattern/machine.js'
import { Unreadable } from '../../../ir/pattern/parse.js'
import { SURROGATES } from './code-points.js'

/** A search that is in one state at a time, so it reads each character once. It starts at row 0. */
export interface Automaton {
  /** Groups of characters that the pattern does not tell apart. Together they are all. */
  readonly groups: readonly Characters[]
  readonly rows: readonly AutomatonRow[]
}

interface AutomatonRow {
  /** For each group: the next row, or the answer. */
  readonly next: readonly (number | boolean)[]
  /** The answer if the text ends here. */
  readonly atEnd: boolean
}

const MAX_ROWS = 1200
const MAX_WORK = 1_000_000

function groupsOf({ states }: Machine): Characters[] {
  const sets = new Map<string, Characters>()
  for (const set of new Set(states.map(({ reads }) => reads))) if (set) sets.set(`${set}`, set)
  for (const { anchor = '' } of states) {
    if (/line/.test(anchor)) sets.set('line', LINE_BREAKS)
    else if (/Edge/.test(anchor)) sets.set('word', WORD)
  }
  const all = [...sets.values()]
  const edges = all.flat().flatMap(([first, last]) => [first, last + 1])
  const cuts = [...new Set([0, ...edges, LAST_CODE_POINT + 1])].sort((a, b) => a - b)
  charge((cuts.length * all.length) / 8)
  const groups = new Map<string, Range[]>()
  cuts.slice(0, -1).forEach((first, at) => {
    const key = all.map((set) => Number(has(set, first))).join('')
    if (!groups.has(key)) groups.set(key, [])
    groups.get(key)!.push([first, cuts[at + 1]! - 1])
  })
  return [...groups.values()]
    .map((ranges) => union(ranges))
    .filter((group) => without(group, SURROGATES).length > 0)
}

export function automatonOf(machine: Machine): Automaton {
  const { start, found } = machine
  const groups = groupsOf(machine)
  const looksBack = machine.states.some(({ anchor = '' }) => /lineStart|Edge/.test(anchor))
  const later = reachable([start], (anchor) => anchor !== 'start')
  const canRestart = [...later].some((state) => state.reads || state === found)
  const places: [states: State[], before: Side][] = [[[], 'edge']]
  const indexes = new Map<string, number>()
  let work = 0

  function indexOf(states: State[], before: Side): number {
    const key = `${before} ${[...new Set(states.map(({ id }) => id))].sort((a, b) => a - b)}`
    if (!indexes.has(key)) indexes.set(key, places.push([states, before]) - 1)
    return indexes.get(key)!
  }

  const rows: AutomatonRow[] = []
  for (const [states, before] of places) {
    const openBefore = (after: Side): Set<State> => {
      const open = reachable([start, ...states], (anchor) => holds(anchor, before, after))
      charge(1 + open.size / 4)
      if ((work += open.size) <= MAX_WORK && places.length <= MAX_ROWS) return open
      throw new Unreadable('so many ways to match at once')
    }
    const next = groups.map((group) => {
      const code = group[0]![0]
      const open = openBefore(sideOf(code))
      if (open.has(found)) return true
      const moved = advance(open, code)
      return (moved.length > 0 || canRestart) && indexOf(moved, looksBack ? sideOf(code) : 'other')
    })
    rows.push({ next, atEnd: openBefore('edge').has(found) })
  }
  return { groups, rows }
}

/** The most steps that a backtracking engine may take for one character of the text. */
const MAX_STEPS = 200
const MAX_PLACES = 2000

/**
 * Whether an engine that backtracks searches any text in linear time. Such an engine tries each way
 * to reach a position, so this follows all ways at once, with their repeats, and counts them.
 */
export function isLinear(machine: Machine): boolean {
  const codes = groupsOf(machine).map((group) => group[0]![0])
  const places: State[][] = [[]]
  const seen = new Set<string>()
  for (const place of places) {
    const ways = [machine.start, ...place]
    for (const { reads, anchor, next } of ways) {
      if (!reads && (anchor !== 'start' || place === places[0])) ways.push(...next)
      if (ways.length > MAX_STEPS) return false
    }
    charge((codes.length * (4 + ways.length)) / 8)
    for (const code of codes) {
      const moved = advance(ways, code).sort((a, b) => a.id - b.id)
      const key = moved.map(({ id }) => id).join()
      if (!seen.has(key)) places.push(moved)
      if (seen.add(key).size > MAX_PLACES) return false
    }
  }
  return true
}
