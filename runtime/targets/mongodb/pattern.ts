import type { Origin } from '../../ir/error.js'
import { cannotState } from '../documents/errors.js'
import { spellings, type Search } from '../documents/text.js'

export const MONGODB = 'MongoDB'

const MAX_PATTERN_BYTES = 32_000

function escape(letter: string): string {
  return letter === '\0' ? '\\x00' : letter.replace(/[\\^$.*+?()[\]{}|]/, '\\$&')
}

function oneOf(options: readonly string[]): string {
  return options.length > 1 ? `(?:${options.join('|')})` : (options[0] as string)
}

/** A regular expression that means the same to MongoDB's PCRE and to JavaScript. */
export function patternOf(search: Search, origin: Origin | undefined): string {
  const letterOf = (letters: string[]): string =>
    letters.length > 1 && letters.every((letter) => letter.length === 1)
      ? `[${letters.join('')}]`
      : oneOf(letters.map(escape))
  const texts = search.texts.map((text) =>
    spellings(MONGODB, text, search, origin).map(letterOf).join(''),
  )
  // In PCRE, `$` also matches before a final line break.
  const pattern = (search.atStart ? '^' : '') + oneOf(texts) + (search.atEnd ? '$(?!\\n)' : '')
  if (new TextEncoder().encode(pattern).length <= MAX_PATTERN_BYTES) return pattern
  throw cannotState(
    MONGODB,
    `a pattern of more than ${MAX_PATTERN_BYTES} bytes`,
    'Search for less text.',
    origin,
  )
}
