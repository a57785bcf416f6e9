import { has, LINE_BREAKS, WORD, type Characters } from './characters.js'
import { Unreadable, type Anchor, type Pattern } from './parse.js'

/** A place in a pattern. It reads one character, checks an anchor, or else only leads on. */
export interface State {
  readonly id: number
  readonly reads?: Characters
  readonly anchor?: Anchor
  readonly next: State[]
}

/** A pattern as a graph, in which a text can be at several states at once. */
export interface Machine {
  readonly start: State
  readonly found: State
  readonly states: readonly State[]
}

/** What stands on one side of a position, as far as an anchor cares. */
export type Side = 'edge' | 'word' | 'break' | 'other'

export const MAX_STATES = 2500

export function machineOf(pattern: Pattern): Machine {
  const states: State[] = []
  let work = 0
  const add = (state: Omit<State, 'id'>): State =>
    states[states.push({ id: states.length, ...state }) - 1]!

  /** The state from which a part leads to `after`. */
  function build(part: Pattern, after: State): State {
    if (states.length > MAX_STATES || ++work > 4 * MAX_STATES) {
      throw new Unreadable('so many parts, once its counts are written out')
    }
    switch (part.kind) {
      case 'one':
        return add({ reads: part.of, next: [after] })
      case 'anchor':
        return add({ anchor: part.at, next: [after] })
      case 'sequence':
        return part.parts.reduceRight((rest, each) => build(each, rest), after)
      case 'choice':
        return add({ next: part.parts.map((each) => build(each, after)) })
      case 'repeat': {
        let [rest, left] = [after, part.min]
        if (part.max === Infinity) {
          const loop = add({ next: [after] })
          loop.next.push(build(part.body, loop))
          rest = left-- > 0 ? loop.next[1]! : loop
        } else {
          for (let count = part.max - part.min; count > 0; count--) {
            rest = add({ next: [after, build(part.body, rest)] })
          }
        }
        for (; left > 0; left--) rest = build(part.body, rest)
        return rest
      }
    }
  }

  const found = add({ next: [] })
  return { start: build(pattern, found), found, states }
}

export function sideOf(code: number | undefined): Side {
  if (code === undefined) return 'edge'
  return has(WORD, code) ? 'word' : has(LINE_BREAKS, code) ? 'break' : 'other'
}

export function holds(anchor: Anchor, before: Side, after: Side): boolean {
  switch (anchor) {
    case 'start':
      return before === 'edge'
    case 'end':
      return after === 'edge'
    case 'lineStart':
      return before === 'edge' || before === 'break'
    case 'lineEnd':
      return after === 'edge' || after === 'break'
    default:
      return ((before === 'word') !== (after === 'word')) === (anchor === 'wordEdge')
  }
}

/** The states that some others lead to without reading, themselves included. */
export function reachable(from: Iterable<State>, passes: (anchor: Anchor) => boolean): Set<State> {
  const states = new Set(from)
  for (const { reads, anchor, next } of states) {
    if (!reads && (!anchor || passes(anchor))) for (const state of next) states.add(state)
  }
  return states
}

/** Where some states lead on one character. */
export function advance(states: Iterable<State>, code: number): State[] {
  const result: State[] = []
  for (const { reads, next } of states) if (reads && has(reads, code)) result.push(next[0]!)
  return result
}

/** Searches a text in one pass, so nothing backtracks. `spend` is told the work for each character. */
export function finds(
  { start, found }: Machine,
  codes: readonly number[],
  spend: (steps: number) => void,
): boolean {
  let states: State[] = []
  for (let at = 0; ; at++) {
    const [before, after] = [sideOf(codes[at - 1]), sideOf(codes[at])]
    const open = reachable([start, ...states], (anchor) => holds(anchor, before, after))
    spend(open.size)
    if (open.has(found) || at === codes.length) return open.has(found)
    states = advance(open, codes[at]!)
  }
}
