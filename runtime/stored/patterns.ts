import type { Term, TermOf } from '../ir/condition.js'
import { ExpressionifyError, type Origin } from '../ir/error.js'
import { classOf } from '../ir/pattern/class.js'
import { Unreadable } from '../ir/pattern/parse.js'
import { passes, readPattern, type Reading } from '../ir/pattern/pattern.js'
import { tagOf } from '../ir/values.js'
import { alternativesOf } from '../normalize/types/text/regexp.js'
import { requireAtMost, unstorable } from './format.js'

// JavaScript's engine backtracks, so it is given only plain text or one class from a stored rule.
// Any other is run by `ir/pattern`, which reads each character once.

/** The nodes that hold a pattern and its flags. */
export const PATTERN_NODES = /^(test|match|split|replace|replaceAll)$/

const MAX_PATTERN_TEXT = 2000
const MAX_PATTERN_COST = 200_000

/** The regular expression that a call takes first, if its node can hold one. */
export function patternOf({ name, args: [first] }: TermOf<'method'>): RegExp | undefined {
  const isPattern = first?.kind === 'value' && tagOf(first.value) === 'RegExp'
  return isPattern && PATTERN_NODES.test(name) ? (first.value as RegExp) : undefined
}

/** How many times as long `replace`, `replaceAll` or `join` can make a text. 1 for any other call. */
export function growthOf(term: TermOf<'method'>): number {
  const { name, origin } = term
  if (!/^(replace|replaceAll|join)$/.test(name)) return 1
  const pattern = patternOf(term)
  const texts = term.args.slice(pattern ? 1 : 0).map((arg) => {
    const text = arg.kind === 'value' && arg.value
    if (typeof text === 'string') return text
    throw unstorable(`${name}() with anything but fixed text`, origin)
  })
  if (name === 'join') return 1 + (texts[0] ?? ',').length
  const [sought = '', template = 'undefined'] = pattern ? [pattern.source, ...texts] : texts
  if (/\$[`']/.test(template)) throw unstorable(`${name}() with $\` or $'`, origin)
  const lengths = pattern
    ? (alternativesOf(sought, pattern.flags)?.map(({ text }) => text.length) ?? [1])
    : [sought.length]
  const shortest = Math.min(...lengths)
  // Each $ can stand for all that was found.
  const copies = template.split('$').length - 1
  const isOnce = name === 'replace' && !pattern?.global
  if (isOnce) return 1 + copies
  return Math.max(1, copies + (shortest > 0 ? template.length / shortest : 1 + template.length))
}

/** The terms of stored rules whose patterns are more than plain text. */
export const readings = new WeakMap<Term, Reading>()

/** Checks the patterns of one rule in turn. Gives the reading of one that is more than plain text. */
export function patternGuard(): (
  operation: string,
  source: string,
  flags: string,
  origin: Origin | undefined,
) => Reading | undefined {
  let [length, cost] = [0, 0]
  return (operation, source, flags, origin) => {
    requireAtMost(MAX_PATTERN_TEXT, (length += source.length), 'characters of patterns')
    const refuse = (why: string): never => {
      throw unstorable(`the pattern ${JSON.stringify(source.slice(0, 50))}, which ${why}`, origin)
    }
    if (!isValid(source, flags)) refuse('is sticky or not valid')
    if (alternativesOf(source, flags)) return undefined
    const isSearch = operation === 'test' || operation === 'match'
    const found = isSearch ? undefined : classOf(source, flags)
    if (!isSearch && !found) refuse(`is more than ${operation}() takes`)
    const reading = found?.reading ?? readPattern(source, flags)
    if (reading instanceof Unreadable) return refuse(`has ${reading.part}`)
    requireAtMost(MAX_PATTERN_COST, (cost += reading.cost), 'units of work on patterns')
    return isSearch ? reading : undefined
  }
}

function isValid(source: string, flags: string): boolean {
  try {
    return !new RegExp(source, flags).sticky
  } catch {
    return false
  }
}

/** Stands for the result of `match`, of which the database too knows only that it is there. */
export const SOME_MATCH: unknown = new Proxy([], {
  get() {
    throw new ExpressionifyError(
      'unsupported-operation',
      'A stored rule cannot read the parts of this match.',
      'Use pattern.test(text).',
    )
  },
})

/** Whether a text matches a term's pattern. Gives nothing if JavaScript itself may run it. */
export function matchesInOnePass(
  term: Term,
  text: unknown,
  spend: (steps: number) => void,
): boolean | undefined {
  const reading = readings.get(term)
  return reading && passes(reading, `${text}`, spend)
}
