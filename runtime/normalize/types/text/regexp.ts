import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter } from '../../../ir/filter.js'
import { any, constant, refusal } from '../../../ir/logic.js'
import { compute } from '../../cases/database-value.js'
import type { Operand } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { search } from './search.js'

/** One way for a pattern to match. */
export interface Alternative {
  readonly text: string
  readonly atStart: boolean
  readonly atEnd: boolean
}

const TOKEN = /\\[^]|\(\?:|[^]/g
const CONTROLS: Record<string, string> = { '\\n': '\n', '\\r': '\r', '\\t': '\t' }

/** Reads patterns that are plain text, anchors and alternatives: `^(Mr|Ms)\. |^Dr`. */
export function alternativesOf(pattern: string, flags: string): Alternative[] | undefined {
  charge(pattern.length)
  const tokens = pattern.match(TOKEN) ?? []
  let index = 0
  const sequences = (depth: number): string[][] | undefined => {
    const finished: string[][] = []
    let open: string[][] = [[]]
    for (let token; (token = tokens[index++]) && token !== ')';) {
      if (token === '|') {
        finished.push(...open)
        open = [[]]
      } else if (token === '(' || token === '(?:') {
        const group = depth < 4 ? sequences(depth + 1) : undefined
        if (!group || open.length * group.length > 100) return undefined
        open = open.flatMap((start) => group.map((rest) => [...start, ...rest]))
      } else if (/^([.*+?[\]{}]|\\[^\Wnrt_])/.test(token)) return undefined
      else for (const sequence of open) sequence.push(token)
    }
    return [...finished, ...open]
  }
  const alternatives: Alternative[] = []
  for (const sequence of sequences(0) ?? []) {
    charge(sequence.length / 2)
    const [atStart, atEnd] = [sequence[0] === '^', sequence.at(-1) === '$']
    const letters = sequence.slice(+atStart, atEnd ? -1 : undefined)
    if (letters.includes('^') || letters.includes('$')) return undefined
    if (flags.includes('m') && (atStart || atEnd)) return undefined
    const text = letters.map((token) => CONTROLS[token] ?? token.at(-1)).join('')
    // Beyond ASCII, a pattern folds case in other ways than toLowerCase() does.
    if (flags.includes('i') && /(?![a-zA-Z])\p{Cased}/u.test(text)) return undefined
    alternatives.push({ text, atStart, atEnd })
  }
  return alternatives.length > 0 ? alternatives : undefined
}

/** The rows whose text matches a pattern. */
export function matches(text: Operand, pattern: string, flags: string, origin?: Origin): Filter {
  if (text.kind === 'known') return constant(new RegExp(pattern, flags).test(text.value as string))
  const alternatives = alternativesOf(pattern, flags)
  if (!alternatives) {
    return refusal(
      origin,
      'Only plain text, ^, $, | and groups can be translated in a regular expression.',
      'Use includes(), startsWith() or endsWith(), after toLowerCase() to ignore case.',
    )
  }
  const folds = flags.includes('i')
  const subject = folds ? compute('string', 'lower', text) : text
  return any(
    alternatives.map(({ text: value, atStart, atEnd }) => {
      const part: Operand = { kind: 'known', value: folds ? value.toLowerCase() : value }
      if (atStart && atEnd) return compare('===', subject, part, origin)
      return search(atStart ? 'startsWith' : atEnd ? 'endsWith' : 'contains', subject, part, origin)
    }),
  )
}
