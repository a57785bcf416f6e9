import {
  complement,
  has,
  LAST_CODE_POINT,
  LINE_BREAKS,
  without,
  WORD,
  type Characters,
} from '../../../ir/pattern/characters.js'
import type { Anchor, Pattern } from '../../../ir/pattern/parse.js'
import { SURROGATES } from './code-points.js'

// Patterns are written with nothing whose meaning depends on a locale or a setting: no `.`, `\w`,
// `^` or `$`, and every character but a letter or a digit by its number.

export interface Syntax {
  readonly escape: (hex: string) => string
  readonly end: string
  readonly maxCount: number
}

export function written(syntax: Syntax, pattern: Pattern): string {
  const write = (part: Pattern): string => written(syntax, part)
  switch (pattern.kind) {
    case 'one':
      return oneOf(syntax, pattern.of)
    case 'anchor':
      return anchor(syntax, pattern.at)
    case 'sequence':
      return pattern.parts.map(write).join('')
    case 'choice':
      return `(?:${pattern.parts.map(write).join('|')})`
    case 'repeat': {
      const { body, min, max } = pattern
      const isAtom = body.kind === 'one' || body.kind === 'choice'
      return repeated(syntax.maxCount, isAtom ? write(body) : `(?:${write(body)})`, min, max)
    }
  }
}

function repeated(maxCount: number, atom: string, min: number, max: number): string {
  if (min <= maxCount && max === Infinity) return `${atom}{${min},}`
  if (max <= maxCount) return `${atom}{${min},${max}}`
  const now = Math.min(min, maxCount)
  return `${atom}{${now},${maxCount}}${repeated(maxCount, atom, min - now, max - maxCount)}`
}

export function oneOf(syntax: Syntax, characters: Characters): string {
  const letter = (code: number): string => {
    const text = String.fromCodePoint(code)
    return /[a-z\d]/i.test(text) ? text : syntax.escape(code.toString(16))
  }
  const listed = (ranges: Characters): string =>
    ranges.map(([a, b]) => (a === b ? letter(a) : `${letter(a)}-${letter(b)}`)).join('')
  const inside = without(characters, SURROGATES)
  const outside = without(complement(characters), SURROGATES)
  if (inside.length === 0) return `[^${listed(outside)}]`
  if (inside.length === 1 && inside[0]![0] === inside[0]![1]) return listed(inside)
  const isNegated = has(inside, LAST_CODE_POINT) && outside.length > 0
  return isNegated ? `[^${listed(outside)}]` : `[${listed(inside)}]`
}

function anchor(syntax: Syntax, at: Anchor): string {
  const word = oneOf(syntax, WORD)
  const inLine = oneOf(syntax, complement(LINE_BREAKS))
  return {
    start: '\\A',
    end: syntax.end,
    lineStart: `(?<!${inLine})`,
    lineEnd: `(?!${inLine})`,
    wordEdge: `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`,
    notWordEdge: `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`,
  }[at]
}
