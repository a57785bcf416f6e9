import { complement, has, without, type Characters } from '../../../../ir/pattern/characters.js'
import type { Pattern } from '../../../../ir/pattern/parse.js'
import { waysThrough, type Way } from '../../../../ir/pattern/spell.js'
import { bind, type Context } from '../../template/context.js'
import { SURROGATES } from './code-points.js'

export type Search = (context: Context, text: string) => string

const MAX_GLOBS = 16
/** SQLite takes 50,000 bytes. */
const MAX_LENGTH = 12_000

/** A search by GLOB, for fixed runs of classes with at most one run of any length between anchors. */
export function globSearch(pattern: Pattern): Search | undefined {
  const searches = waysThrough(pattern, MAX_GLOBS)?.map(searchFor)
  if (!searches?.every((search) => search !== undefined)) return undefined
  return (context, text) => `(${searches.map((search) => search(context, text)).join(' OR ')})`
}

function searchFor({ atStart, atEnd, steps }: Way): Search | undefined {
  const [run, another] = steps.filter((step) => step.kind !== 'one')
  if (another || run?.kind === 'anchor' || (run && !(atStart && atEnd))) return undefined
  const pieces = steps.map((step) => (step.kind === 'one' ? globOf(step.of) : '*'))
  const glob = (atStart ? '' : '*') + pieces.join('') + (atEnd ? '' : '*')
  if (pieces.includes(undefined) || glob.length > MAX_LENGTH) return undefined
  if (!run) return (context, text) => `${text} GLOB ${bind(context, glob)}`

  const before = steps.indexOf(run)
  const fixed = steps.length - 1
  const stranger = globOf(complement((run.body as Extract<Pattern, { kind: 'one' }>).of))
  return (context, text) => {
    const number = (value: number): string => bind(context, value)
    const middle = fixed
      ? `substr(${text}, ${number(before + 1)}, length(${text}) - ${number(fixed)})`
      : text
    const tests = [
      fixed > 0 && `${text} GLOB ${bind(context, glob)}`,
      run.min > 0 && `length(${text}) >= ${number(fixed + run.min)}`,
      run.max < Infinity && `length(${text}) <= ${number(fixed + run.max)}`,
      stranger && `${middle} NOT GLOB ${bind(context, `*${stranger}*`)}`,
    ]
    return tests.filter(Boolean).join(' AND ') || '1'
  }
}

/** No NUL can stand in a GLOB, and SQLite reads U+FFFE and U+FFFF as U+FFFD. */
const UNWRITTEN: Characters = [[0, 0], ...SURROGATES, [0xff_fe, 0xff_ff]]

/** One character of a set. Gives nothing if there is none. */
export function globOf(characters: Characters): string | undefined {
  const inside = without(characters, UNWRITTEN)
  const outside = without(complement(characters), UNWRITTEN)
  if (inside.length === 0) return undefined
  if (outside.length === 0) return '?'
  const [first, last] = inside[0]!
  if (inside.length === 1 && first === last) {
    return String.fromCodePoint(first).replace(/[*?[]/, '[$&]')
  }
  return outside.length < inside.length ? `[^${listed(outside)}]` : `[${listed(inside)}]`
}

/** GLOB has no escapes, so three characters are plain only in their own places. */
function listed(characters: Characters): string {
  const own = (letter: string): string => (has(characters, letter.charCodeAt(0)) ? letter : '')
  const rest = without(characters, [
    [0x2d, 0x2d],
    [0x5d, 0x5e],
  ])
  const ranges = rest.map(([a, b]) => String.fromCodePoint(...(a === b ? [a] : [a, 0x2d, b])))
  return own(']') + own('-') + ranges.join('') + own('^')
}
