import { LAST_CODE_POINT, union } from '../../../../ir/pattern/characters.js'
import { machineOf } from '../../../../ir/pattern/machine.js'
import { Unreadable, type Pattern } from '../../../../ir/pattern/parse.js'
import { bind, type Context } from '../../template/context.js'
import { textValue } from '../text/forms.js'
import { automatonOf, type Automaton } from './automaton.js'
import { isLinear } from './backtracking.js'
import { oneOf, PCRE, written } from './syntax.js'

// MariaDB's engine backtracks, and past ten million steps it answers "no match" with only a warning.
// So it is given only patterns that take linear time, and on a long text its "no" is confirmed.

/** PCRE compiles a pattern to at most 64 KB, and a class takes 33 bytes. */
const MAX_LENGTH = 30_000
const MAX_STATES = 1000
/** No linear pattern reaches the limit on steps within this many bytes. */
const SHORT_TEXT = 10_000
const HEAP_KB = 65_536

export function mysqlSearch(pattern: Pattern): (context: Context, text: string) => string {
  const [present, absent, shortText] = patternsFor(pattern)
  if (present.length > MAX_LENGTH) throw new Unreadable('so many parts')
  return (context, text) => {
    const matches = (source: string): string => `${text} REGEXP ${textValue(context, source)}`
    // This overflows, which is how an expression can fail the statement.
    const fail = `EXP(1000 + LENGTH(CONCAT('text too long for a regular expression', ${text})))`
    return (
      `CASE WHEN ${matches(present)} THEN 1 WHEN LENGTH(${text}) > ${bind(context, shortText)} ` +
      `AND NOT ${matches(absent)} THEN ${fail} ELSE 0 END`
    )
  }
}

function patternsFor(pattern: Pattern): [present: string, absent: string, shortText: number] {
  const machine = machineOf(pattern)
  if (machine.states.length <= MAX_STATES && isLinear(machine)) {
    const source = written(PCRE, pattern) || '\\A'
    return [source, `\\A(?!${oneOf(PCRE, [[0, LAST_CODE_POINT]])}*?${source})`, SHORT_TEXT]
  }
  const automaton = automatonOf(machine)
  const groups = `(*LIMIT_HEAP=${HEAP_KB})(?(DEFINE)${asGroups(automaton)})`
  // Each change of row holds a few frames, each with room for every group.
  const bytesPerLetter = 16 * (200 + 16 * automaton.rows.length)
  const shortText = Math.min(SHORT_TEXT, Math.floor((HEAP_KB * 1024) / bytesPerLetter))
  return [`${groups}\\A(?1)`, `${groups}\\A(?!(?1))`, shortText]
}

/** A group for each row, which calls the next. One character allows one way on, so none is retried. */
function asGroups({ groups, rows }: Automaton): string {
  return rows
    .map(({ next, atEnd }, row) => {
      const leadingTo = (target: number | boolean): string =>
        oneOf(PCRE, union(groups.filter((_, at) => next[at] === target).flat()))
      const exits = [...new Set(next)]
        .filter((target) => target !== false && target !== row)
        .map((target) => leadingTo(target) + (target === true ? '' : `(?${Number(target) + 1})`))
      if (atEnd) exits.push(PCRE.end)
      const stay = next.includes(row) ? `${leadingTo(row)}*+` : ''
      return `(${stay}(?:${exits.join('|') || '(?!)'}))`
    })
    .join('')
}
