import { charge, currentMetering } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter } from '../../../ir/filter.js'
import { any, constant, refusal } from '../../../ir/filters/logic.js'
import { Unreadable } from '../../../ir/pattern/parse.js'
import { readPattern } from '../../../ir/pattern/pattern.js'
import { tagOf } from '../../../ir/values.js'
import { plain } from '../../cases/cases.js'
import { compute } from '../../cases/database-value.js'
import type { Operand } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { compareScalars } from '../../compare/same-type.js'
import { search } from './search.js'
import { spellingsOf, type Alternative } from './spellings.js'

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

export function patternIn(arg: Operand | undefined): RegExp | undefined {
  return arg?.kind === 'known' && tagOf(arg.value) === 'RegExp' ? (arg.value as RegExp) : undefined
}

export function textIn(arg: Operand | undefined): string | undefined {
  return arg?.kind === 'known' && typeof arg.value === 'string' ? arg.value : undefined
}

export function isPlainPattern(arg: Operand | undefined): boolean {
  const pattern = patternIn(arg)
  return !!pattern && !!alternativesOf(pattern.source, pattern.flags)
}

/** The one text that a pattern stands for, if there is one. */
export function plainTextOf({ source, flags }: RegExp): Alternative | undefined {
  const [only, another] = alternativesOf(source, flags) ?? []
  const hasCases = flags.includes('i') && /\p{Cased}/u.test(only?.text ?? '')
  return another || hasCases || flags.includes('y') ? undefined : only
}

/** The rows whose text matches a pattern. */
export function matches(text: Operand, pattern: string, flags: string, origin?: Origin): Filter {
  const natively = (value: unknown): Filter => constant(new RegExp(pattern, flags).test(`${value}`))
  const alternatives = alternativesOf(pattern, flags)
  if (alternatives) {
    if (text.kind === 'known') return natively(text.value)
    return matchesAny(text, alternatives, flags.includes('i'), origin)
  }
  const reading = readPattern(pattern, flags)
  if (reading instanceof Unreadable) {
    // No stored rule has such a pattern.
    if (text.kind === 'known') return natively(text.value)
    return refusal(
      origin,
      `A regular expression with ${reading.part} has no translation.`,
      'Write it as several simpler patterns, joined by && and ||.',
    )
  }
  if (text.kind === 'known') {
    const metering = currentMetering()
    if (!metering) return natively(text.value)
    return constant(
      metering.matches(pattern, flags, text.value as string, (steps) => charge(steps / 4)),
    )
  }
  charge(2 * reading.searches[0]!.machine.states.length)
  const spellings = spellingsOf(reading, text)
  if (spellings) return matchesAny(text, spellings, false, origin)
  const { scalar } = compute('boolean', 'matches', text, plain(pattern), plain(flags))
  return compareScalars(scalar, 'eq', { kind: 'value', type: 'boolean', value: true }, origin)
}

function matchesAny(
  text: Operand,
  alternatives: readonly Alternative[],
  folds: boolean,
  origin: Origin | undefined,
): Filter {
  const subject = folds ? compute('string', 'lower', text) : text
  return any(
    alternatives.map(({ text: value, atStart, atEnd }) => {
      const part = plain(folds ? value.toLowerCase() : value)
      if (atStart && atEnd) return compare('===', subject, part, origin)
      return search(atStart ? 'startsWith' : atEnd ? 'endsWith' : 'contains', subject, part, origin)
    }),
  )
}
