import { charge } from '../../../../ir/budget.js'
import type { Value } from '../../../../ir/filter.js'
import { Unreadable, type Pattern } from '../../../../ir/pattern/parse.js'
import { readPattern, type Reading } from '../../../../ir/pattern/pattern.js'
import { refuse, share, type Context, type Dialect } from '../../template/context.js'
import { asText, textValue } from '../text/forms.js'
import type { Call, OperationTable } from '../writer.js'
import { countsUnits, inCodePoints, withFillers } from './code-points.js'
import type { Search } from './glob.js'
import { mysqlSearch } from './mysql.js'
import { replacingClass } from './replace.js'
import { sqliteSearch } from './sqlite.js'
import { POSTGRESQL, written } from './syntax.js'

/** Regular expressions. No database is given the user's own syntax: each gets it written anew. */
export const PATTERN_OPERATIONS = {
  matches,
  replaceEach: replacingClass(false),
  replaceRuns: replacingClass(true),
} satisfies OperationTable

const SEARCHES: Record<Dialect, (pattern: Pattern) => Search> = {
  postgresql: postgresqlSearch,
  mysql: mysqlSearch,
  sqlite: sqliteSearch,
}

/** PostgreSQL's engine does not backtrack, unless a pattern has backreferences. */
function postgresqlSearch(pattern: Pattern): Search {
  const source = written(POSTGRESQL, pattern)
  return (context, text) => `${text} ~ ${textValue(context, source)}`
}

const prepared = new WeakMap<Reading, Partial<Record<Dialect, Search[]>>>()

function matches(context: Context, { args, sql }: Call): string {
  const [source, flags] = args.slice(1).map((arg) => (arg as Value).value as string)
  const reading = readPattern(source!, flags!) as Reading
  const byDialect = prepared.get(reading) ?? {}
  prepared.set(reading, byDialect)
  const searches = (byDialect[context.dialect] ??= prepare(context, reading))
  charge(reading.cost)
  return share(
    context,
    sql(0),
    (text) => `(${searches.map((search) => search(context, text)).join(' AND ')})`,
  )
}

function prepare(first: Context, { searches, isUnicode }: Reading): Search[] {
  try {
    return searches.map(({ pattern, machine, negated }) => {
      const hasFillers = !isUnicode && countsUnits(machine)
      const search = SEARCHES[first.dialect](
        isUnicode ? pattern : inCodePoints(pattern, hasFillers),
      )
      const not = negated ? 'NOT ' : ''
      return (context, text) => {
        if (!hasFillers) return `${not}(${search(context, text)})`
        const filled = asText(context, withFillers(context, text))
        if (context.dialect === 'postgresql') return `${not}(${search(context, filled)})`
        return `${not}(${share(context, filled, (value) => search(context, value))})`
      }
    })
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error
    return refuse(
      first,
      `On ${first.dialect}, a regular expression cannot have ${error.part}.`,
      'Split it into simpler patterns. For emoji, add the u flag.',
    )
  }
}
