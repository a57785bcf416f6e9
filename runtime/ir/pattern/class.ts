import { has, without, type Characters } from './characters.js'
import { Unreadable } from './parse.js'
import { readPattern, type Reading } from './pattern.js'

/** A pattern of one class, such as `\D` or `[ -]+`. No engine backtracks on it. */
export interface CharacterClass {
  /** The class without its `+`, and the flags that give it its meaning. */
  readonly atom: string
  readonly flags: string
  readonly isRun: boolean
  readonly reading: Reading
  readonly characters: Characters
  /** Set if it takes each half of an emoji for a character. */
  readonly readsHalves: boolean
}

const CLASS = /^(\[(?:\\[^]|[^\\\]])*\]|\\[pP]\{[^}]*\}|\\u[\da-f]{4}|\\[^bBk\d]|[^\\^$|])(\+?)$/

const HALVES: Characters = [[0xd8_00, 0xdf_ff]]

export function classOf(source: string, allFlags: string): CharacterClass | undefined {
  const [, atom, plus] = CLASS.exec(source) ?? []
  if (!atom || allFlags.includes('y')) return undefined
  const flags = allFlags.replace(/[dgm]/g, '')
  const reading = readPattern(atom, flags)
  if (reading instanceof Unreadable) return undefined
  const { pattern } = reading.searches[0]!
  if (pattern.kind !== 'one') return undefined
  const characters = pattern.of
  const readsHalves = !reading.isUnicode && has(characters, 0xd8_00)
  const isWhole = readsHalves
    ? without(HALVES, characters).length === 0
    : reading.isUnicode || characters.every(([first, last]) => last < 0xd8_00 || first > 0xdf_ff)
  return isWhole ? { atom, flags, isRun: !!plus, reading, characters, readsHalves } : undefined
}
