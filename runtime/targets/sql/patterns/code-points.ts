import {
  FIRST_WIDE,
  has,
  LAST_CODE_POINT,
  union,
  without,
  type Characters,
} from '../../../ir/pattern/characters.js'
import { reachable, type Machine, type State } from '../../../ir/pattern/machine.js'
import { sequence, Unreadable, type Pattern } from '../../../ir/pattern/parse.js'

// Without the `u` flag JavaScript reads an emoji as two units, and a database reads one character.
// Where a pattern can tell, a filler goes before each such character and stands for its first half.

export const SURROGATES: Characters = [[0xd8_00, 0xdf_ff]]
const FILLER = LAST_CODE_POINT

function readsHalves({ reads }: State): boolean {
  return !!reads && has(reads, 0xd8_00)
}

/** Whether the number of units in a character matters. It does to `^.$`, and not to `^.+$` or `a.`. */
export function countsUnits({ start, found, states }: Machine): boolean {
  const first = reachable([start], () => false)
  return states.some((state) => {
    if (!readsHalves(state)) return state.anchor === 'notWordEdge'
    const following = [...reachable(state.next, () => true)]
    if (following.some((other) => other !== state && readsHalves(other))) return true
    const free = reachable(state.next, () => false)
    return !free.has(state) && !free.has(found) && !first.has(state)
  })
}

/** A pattern of UTF-16 units as one of code points, for text with or without fillers. */
export function inCodePoints(pattern: Pattern, hasFillers: boolean): Pattern {
  const convert = (part: Pattern): Pattern => inCodePoints(part, hasFillers)
  switch (pattern.kind) {
    case 'anchor':
      return pattern
    case 'repeat':
      return { ...pattern, body: convert(pattern.body) }
    case 'choice':
      return { kind: 'choice', parts: pattern.parts.map(convert) }
    case 'one':
      if (without(SURROGATES, pattern.of).length === 0) {
        return { kind: 'one', of: union([...pattern.of, [FIRST_WIDE, LAST_CODE_POINT]]) }
      }
      if (pattern.of.every(([first, last]) => last < 0xd8_00 || first > 0xdf_ff)) return pattern
      throw new Unreadable('half of a surrogate pair, such as an emoji in a class with no u flag')
    case 'sequence': {
      const parts: Pattern[] = []
      for (let at = 0; at < pattern.parts.length; at++) {
        const code = pairAt(pattern.parts, at)
        if (code && hasFillers) parts.push(only(FILLER))
        parts.push(code ? only(code) : convert(pattern.parts[at]!))
        if (code) at++
      }
      return sequence(parts)
    }
  }
}

function only(code: number): Pattern {
  return { kind: 'one', of: [[code, code]] }
}

/** The character that two parts spell, if they are the halves of one. */
function pairAt(parts: readonly Pattern[], at: number): number | undefined {
  const units = parts.slice(at, at + 2).map((part) => {
    const [range, another] = part.kind === 'one' ? part.of : []
    return range && !another && range[0] === range[1] ? range[0] : 0
  })
  const code = String.fromCharCode(...units).codePointAt(0)!
  return code >= FIRST_WIDE && code !== FILLER ? code : undefined
}
