import { charge } from '../budget.js'
import { finds, machineOf, type Machine } from './machine.js'
import { parse, sequence, Unreadable, type Pattern, type Search } from './parse.js'

/** What `regexp.test` asks of a text: that all the searches pass. */
export interface Reading {
  readonly searches: readonly (Search & { readonly machine: Machine })[]
  readonly isUnicode: boolean
  /** The work that it took to read, in the units of a stored rule's budget. */
  readonly cost: number
}

const SCAN_COST = 500
const MAX_SEARCHES = 12
const MAX_RECENT = 64
/** The latest readings, of which the one used longest ago comes first. */
const recent = new Map<string, Reading | Unreadable>()

/** Reads a valid regular expression, or names the part of it that has no translation. */
export function readPattern(source: string, flags: string): Reading | Unreadable {
  const key = `${flags}/${source}`
  const reading = recent.get(key) ?? read(source, flags)
  recent.delete(key)
  recent.set(key, reading)
  if (recent.size > MAX_RECENT) recent.delete(recent.keys().next().value!)
  return reading
}

function read(source: string, flags: string): Reading | Unreadable {
  try {
    const { searches: parsed, scans } = parse(source, flags)
    if (parsed.length > MAX_SEARCHES) return new Unreadable('so many lookaheads')
    const searches = parsed.map(({ pattern: whole, negated }) => {
      const pattern = shortened(shortened(whole, 0), -1)
      return { pattern, negated, machine: machineOf(pattern) }
    })
    const states = searches.reduce((sum, { machine }) => sum + machine.states.length, 0)
    const cost = scans * SCAN_COST + states * 4
    charge(cost)
    return { searches, isUnicode: flags.includes('u'), cost }
  } catch (error) {
    if (error instanceof Unreadable) return error
    throw error
  }
}

/** At an end with no anchor, the fewest repeats will do: a text holds `\d+px.*` if it holds `\dpx`. */
function shortened(pattern: Pattern, end: 0 | -1): Pattern {
  switch (pattern.kind) {
    case 'choice':
      return { kind: 'choice', parts: pattern.parts.map((part) => shortened(part, end)) }
    case 'repeat':
      if (pattern.min > 1) return { ...pattern, max: pattern.min }
      return pattern.min === 0 ? sequence([]) : shortened(pattern.body, end)
    case 'sequence': {
      const parts = [...pattern.parts]
      let outer: Pattern | undefined
      do outer = parts.splice(end, 1)[0]
      while (outer?.kind === 'repeat' && outer.min === 0)
      if (!outer) return sequence([])
      outer = shortened(outer, end)
      return sequence(end === 0 ? [outer, ...parts] : [...parts, outer])
    }
    default:
      return pattern
  }
}

/** `regexp.test(text)`, in time that grows only with the text's length times the pattern's. */
export function passes(reading: Reading, text: string, spend: (steps: number) => void): boolean {
  const letters = reading.isUnicode ? [...text] : text.split('')
  const codes = letters.map((letter) => letter.codePointAt(0)!)
  return reading.searches.every(({ machine, negated }) => finds(machine, codes, spend) !== negated)
}
