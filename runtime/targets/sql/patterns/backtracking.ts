import { charge } from '../../../ir/budget.js'
import { advance, type Machine, type State } from '../../../ir/pattern/machine.js'
import { groupsOf } from './automaton.js'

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
