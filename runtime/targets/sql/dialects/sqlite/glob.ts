import { complement, has, without, type Characters } from '../../../../ir/pattern/characters.js'
import type { Pattern } from '../../../../ir/pattern/parse.js'
import { waysThrough, type Way } from '../../../../ir/pattern/spell.js'
import { bind, join, sql } from '../../fragment.js'
import { SURROGATES } from '../../patterns/code-points.js'
import type { Search } from '../dialect.js'

const MAX_GLOBS = 16
/** SQLite takes 50,000 bytes. */
const MAX_LENGTH = 12_000

/** A search by GLOB, for fixed runs of classes, and between anchors for some `runs` of any length. */
export function globSearch(pattern: Pattern, runs: number): Search | undefined {
  const searches = waysThrough(pattern, MAX_GLOBS)?.map((way) => searchFor(way, runs))
  if (!searches?.every((search) => search !== undefined)) return undefined
  return (context, text) => {
    const tests = searches.map((search) => search(context, text))
    return sql`(${join(tests, ' OR ')})`
  }
}

function searchFor(way: Way, runs: number): Search | undefined {
  const { atStart, atEnd, steps } = way
  const [run, another] = steps.filter((step) => step.kind !== 'one')
  if (run?.kind === 'anchor' || (run && !(atStart && atEnd))) return undefined
  if (another) return runs > 1 ? afterRun(way, steps.indexOf(run!), runs - 1) : undefined
  const pieces = steps.map((step) => (step.kind === 'one' ? globOf(step.of) : '*'))
  const glob = (atStart ? '' : '*') + pieces.join('') + (atEnd ? '' : '*')
  if (pieces.includes(undefined) || glob.length > MAX_LENGTH) return undefined
  if (!run) return (_, text) => sql`${text} GLOB ${bind(glob)}`

  const before = steps.indexOf(run)
  const fixed = steps.length - 1
  const stranger = globOf(complement(classOf(run)!))
  return (_, text) => {
    const middle = fixed
      ? sql`substr(${text}, ${bind(before + 1)}, length(${text}) - ${bind(fixed)})`
      : text
    const tests = [
      fixed > 0 && sql`${text} GLOB ${bind(glob)}`,
      run.min > 0 && sql`length(${text}) >= ${bind(fixed + run.min)}`,
      run.max < Infinity && sql`length(${text}) <= ${bind(fixed + run.max)}`,
      stranger && sql`${middle} NOT GLOB ${bind(`*${stranger}*`)}`,
    ].flatMap((test) => test || [])
    return tests.length > 0 ? join(tests, ' AND ') : sql`1`
  }
}

/** A run that cannot give a character to the next step takes all that it can, as `ltrim` does. */
function afterRun(way: Way, at: number, runs: number): Search | undefined {
  const [run, next] = way.steps.slice(at) as [Extract<Pattern, { kind: 'repeat' }>, Pattern]
  const own = classOf(run)!
  const following = next.kind === 'repeat' && next.min === 0 ? undefined : classOf(next)
  const isTrimmable =
    run.max === Infinity && run.min <= MAX_GLOBS && without(own, ASCII).length === 0
  const codes = asciiCodes(own)
  if (!isTrimmable || !following || codes.some((code) => has(following, code))) return undefined
  const fixed = [...way.steps.slice(0, at), ...Array.from({ length: run.min }, () => run.body)]
  const head = searchFor({ atStart: true, atEnd: false, steps: fixed as Way['steps'] }, 0)
  const tail = searchFor({ ...way, steps: way.steps.slice(at + 1) }, runs)
  if (!head || !tail) return undefined
  return (context, text) => {
    const start = sql`substr(${text}, ${bind(fixed.length + 1)})`
    const rest = sql`ltrim(${start}, ${bind(String.fromCharCode(...codes))})`
    return sql`${head(context, text)} AND ${tail(context, rest)}`
  }
}

function classOf(step: Pattern): Characters | undefined {
  return step.kind === 'repeat' ? classOf(step.body) : step.kind === 'one' ? step.of : undefined
}

/** Without NUL, at which SQLite's text functions stop. */
export const ASCII: Characters = [[1, 0x7f]]

export function asciiCodes(characters: Characters): number[] {
  return without(characters, complement(ASCII)).flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, at) => first + at),
  )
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

/** Of a longer outline only the start is used. */
const MAX_STEPS = 24
/** A longer class stands as any character. */
const MAX_CLASS = 100

/**
 * A GLOB that every match passes, so that only those texts need the slow search:
 *
 *     /^[A-Z]\w+ (elm|oak)$/   has the outline   [A-Z][0-9A-Z_a-z]* *
 */
export function outlineSearch(pattern: Pattern): Search | undefined {
  const parts = pattern.kind === 'sequence' ? pattern.parts : [pattern]
  const edge = (part: Pattern | undefined, at: string): string[] =>
    part?.kind === 'anchor' && part.at === at ? [] : ['*']
  const steps = [...edge(parts[0], 'start'), ...stepsOf(pattern), ...edge(parts.at(-1), 'end')]
  const first = steps.length > MAX_STEPS ? [...steps.slice(0, MAX_STEPS), '*'] : steps
  if (first.every((step) => step === '*' || step === '?')) return undefined
  const glob = first.filter((step, at) => step !== '*' || first[at - 1] !== '*').join('')
  return (_, text) => sql`${text} GLOB ${bind(glob)}`
}

function stepsOf(pattern: Pattern): string[] {
  switch (pattern.kind) {
    case 'one': {
      const glob = globOf(pattern.of)
      return [glob && glob.length <= MAX_CLASS ? glob : '?']
    }
    case 'anchor':
      return []
    case 'sequence':
      return pattern.parts.flatMap(stepsOf)
    case 'choice':
      return ['*']
    case 'repeat':
      return pattern.min > 0 ? [...stepsOf(pattern.body), '*'] : ['*']
  }
}
