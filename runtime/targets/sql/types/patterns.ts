import { charge } from '../../../ir/budget.js'
import { classOf } from '../../../ir/pattern/class.js'
import { Unreadable } from '../../../ir/pattern/parse.js'
import { readPattern, type Reading } from '../../../ir/pattern/pattern.js'
import { refuse, share, type Context } from '../context.js'
import type { Dialect, Search } from '../dialects/dialect.js'
import { join, not, sql, type Sql } from '../fragment.js'
import { countsUnits, inCodePoints } from '../patterns/code-points.js'
import { isAscii } from './casing.js'
import { constantsOf, type Call, type OperationTable, type Writer } from './writer.js'

/** Regular expressions. No database is given the user's own syntax: each gets it written anew. */
export const PATTERN_OPERATIONS = {
  matches,
  replaceEach: replacingClass(false),
  replaceRuns: replacingClass(true),
} satisfies OperationTable

const prepared = new WeakMap<Reading, Map<Dialect, Search[]>>()

function matches(context: Context, call: Call): Sql {
  const reading = readPattern(...constantsOf<[string, string]>(call)) as Reading
  const byDialect = prepared.get(reading) ?? new Map<Dialect, Search[]>()
  const searches = byDialect.get(context.dialect) ?? prepare(context, reading)
  prepared.set(reading, byDialect.set(context.dialect, searches))
  charge(reading.cost)
  return share(context, call.arg(0), (text) => {
    const tests = searches.map((search) => search(context, text))
    return sql`(${join(tests, ' AND ')})`
  })
}

function prepare(context: Context, { searches, isUnicode }: Reading): Search[] {
  const { dialect } = context
  try {
    return searches.map(({ pattern, machine, negated }) => {
      const hasFillers = !isUnicode && countsUnits(machine)
      const search = dialect.search(isUnicode ? pattern : inCodePoints(pattern, hasFillers))
      return (writing, text) => {
        const filled = sql`CASE WHEN ${isAscii(writing, text)} THEN ${text}
          ELSE ${dialect.withFillers(text)} END`
        return sql`${not(negated)}(${search(writing, hasFillers ? dialect.asText(filled) : text)})`
      }
    })
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error
    return refuse(
      context,
      `On ${dialect.provider}, a regular expression cannot have ${error.part}.`,
      'Split it into simpler patterns. For emoji, add the u flag.',
    )
  }
}

function replacingClass(byRuns: boolean): Writer {
  return (context, call) => {
    const [atom, flags, replacement] = constantsOf<[string, string, string]>(call)
    const { characters, reading } = classOf(atom, flags)!
    charge(reading.cost)
    const one = { kind: 'one', of: characters } as const
    const { of } = (reading.isUnicode ? one : inCodePoints(one, false)) as typeof one
    const replacing = { characters: of, byRuns, replacement, isPrintable: call.isPrintable }
    return context.dialect.replaceClass(context, call.arg(0), replacing)
  }
}
