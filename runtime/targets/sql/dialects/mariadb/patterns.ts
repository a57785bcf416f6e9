// MariaDB's engine backtracks, and past ten million steps it answers "no match" with only a warning.
// So it is given only patterns that take linear time, and on a long text its "no" is confirmed.

import { LAST_CODE_POINT, union } from '../../../../ir/pattern/characters.js'
import { machineOf } from '../../../../ir/pattern/machine.js'
import { Unreadable, type Pattern } from '../../../../ir/pattern/parse.js'
import { textValue } from '../../context.js'
import { bind, sql, type Sql } from '../../fragment.js'
import { automatonOf, isLinear, type Automaton } from '../../patterns/automaton.js'
import { oneOf, written, type Syntax } from '../../patterns/syntax.js'
import { beforeWide } from '../common.js'
import type { Patterns } from '../dialect.js'

const PCRE: Syntax = { escape: (hex) => `\\x{${hex}}`, end: '\\z', maxCount: 65_535 }

/** PCRE compiles a pattern to at most 64 KB, and a class takes 33 bytes. */
const MAX_LENGTH = 30_000
const MAX_STATES = 1000
/** No linear pattern reaches the limit on steps within this many bytes. */
const SHORT_TEXT = 10_000
const HEAP_KB = 65_536

export const PATTERNS: Patterns = {
  search(pattern) {
    const [present, absent, shortText] = patternsFor(pattern)
    if (present.length > MAX_LENGTH) throw new Unreadable('so many parts')
    return (context, text) => {
      const matches = (source: string): Sql => sql`${text} REGEXP ${textValue(context, source)}`
      // This overflows, which is how an expression can fail the statement.
      const fail = sql`EXP(1000 + LENGTH(CONCAT('text too long for a regular expression', ${text})))`
      return sql`CASE WHEN ${matches(present)} THEN 1
        WHEN LENGTH(${text}) > ${bind(shortText)} AND NOT ${matches(absent)} THEN ${fail} ELSE 0 END`
    }
  },
  withFillers: (text) => beforeWide(sql`CAST(${text} AS BINARY)`, 'F48FBFBF'),
  replaceClass(context, text, { characters, byRuns, replacement }) {
    const pattern = textValue(context, oneOf(PCRE, characters) + (byRuns ? '++' : ''))
    const plain = textValue(context, replacement.replaceAll('\\', '\\\\'))
    return context.dialect.asText(sql`regexp_replace(${text}, ${pattern}, ${plain})`)
  },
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
