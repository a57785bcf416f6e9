import type { FieldType } from '../../../normalize/field-type.js'
import { condition } from '../../../targets/sql/render/condition.js'
import { termsOf, type Terms } from '../../../targets/sql/render/infinities.js'
import { held, measured, selected } from '../../../targets/sql/render/measures.js'
import type { Form, Summary } from '../../../targets/sql/render/measures.js'
import { inOrder } from '../../../targets/sql/render/sort-key.js'
import { HOLE, quote, type Context } from '../../../targets/sql/template/context.js'
import { withinStack } from '../../../targets/sql/template/nesting.js'
import { identity } from '../../../targets/sql/types/text/forms.js'
import { MEASURED } from './having.js'
import { joinParents } from './joins.js'
import { typeOfMeasure } from './measure.js'
import type { Measure, Source, TotalsPlan, TotalsSql } from './measure.js'

/** The alias of the derived table. */
export const ROWS = '_rows'

const FORMS: Partial<Record<FieldType, Form>> = {
  string: 'text',
  bigint: 'bigint',
  decimal: 'decimal',
}

export function formOf(measure: Measure): Form {
  const isUnbounded = measure.source.canBeInfinite && measure.total !== '_count'
  return isUnbounded ? 'unbounded' : (FORMS[typeOfMeasure(measure)] ?? 'number')
}

const summaryOf = ({ total }: Measure): Summary | undefined =>
  total?.slice(1).toUpperCase() as Summary | undefined

export function writeTotals(context: Context, plan: TotalsPlan): TotalsSql {
  const { sources, groups, outputs, tests, keys } = plan
  const uses = [...outputs, ...[...tests.values(), ...keys].flatMap((it) => it?.measure ?? [])]
  const joins = joinParents(context, plan.model)
  const holdings = sources.map((source, at) => {
    return hold(context, source, uses.filter((use) => use.source === source).map(summaryOf), at)
  })
  const holdingOf = ({ source }: Measure): Holding => holdings[sources.indexOf(source)]!
  const heldAs = (measure: Measure): string => holdingOf(measure).value
  const sqlOf = (measure: Measure, value = heldAs(measure)): string => {
    const form = formOf({ source: measure.source })
    return measured(context, form, value, summaryOf(measure), holdingOf(measure).terms)
  }

  // Computed text is compared exactly, although here it is read as a column.
  const testing: Context = { ...context, text: 'exact', rows: [`${HOLE}m${HOLE}`] }
  const column = `${testing.rows[0]}.${quote(context.dialect, MEASURED)}`
  const written = new Map<number, string>()
  for (const [number, { measure, filter }] of tests) {
    const test = condition(testing, filter)
    const testOf = (sql: string): string => test.replaceAll(column, () => `(${sql})`)
    const isExtreme = measure.total === '_min' || measure.total === '_max'
    // In a subquery of HAVING, SQLite takes no total, and MariaDB reads another group's values.
    const isUnsafe =
      test.includes('SELECT ') &&
      (isExtreme ? context.dialect !== 'postgresql' : !measure.total && context.dialect === 'mysql')
    if (!isUnsafe) {
      written.set(number, testOf(sqlOf(measure)))
      continue
    }
    // So each row is tested. An extreme passes if it is the extreme of what passes.
    const value = heldAs(measure)
    const own = sqlOf({ source: measure.source })
    const ifPassing = (sql: string): string => `CASE WHEN ${testOf(own)} THEN ${sql} END`
    const anyPasses = `MAX(${ifPassing('1')})`
    const extremeOf = (sql: string): string =>
      formOf(measure) === 'text' ? identity(context, sqlOf(measure, sql)) : sqlOf(measure, sql)
    written.set(
      number,
      isExtreme
        ? `CASE COUNT(${value}) WHEN 0 THEN ${anyPasses} ELSE ${extremeOf(value)} = ${extremeOf(ifPassing(value))} END`
        : anyPasses,
    )
  }

  return {
    plan,
    held: new Map(holdings.flatMap(({ columns }) => columns)),
    joins: joins.join(''),
    groups: groups.map((source) => heldAs({ source })),
    outputs: outputs.map((it, at) => `${selected(context, formOf(it), sqlOf(it))} AS _m${at}`),
    tests: written,
    keys: keys.map((key) => {
      if (!key) return undefined
      const sql = sqlOf(key.measure)
      if (key.byNull) return `((${sql}) IS NULL)`
      return formOf(key.measure) === 'text' ? inOrder(context, sql) : sql
    }),
    isFenced: holdings.some(({ needsFence }) => needsFence),
  }
}

/** A field's place in the derived table. */
interface Holding {
  readonly columns: readonly (readonly [name: string, sql: string])[]
  /** What the outer statement calls the value, and its terms if those have columns too. */
  readonly value: string
  readonly terms?: Terms
  readonly needsFence: boolean
}

function hold(
  context: Context,
  source: Source,
  uses: (Summary | undefined)[],
  at: number,
): Holding {
  const sql = withinStack(context, () => held(context, formOf({ source }), source, uses))
  const readsTables = sql.includes(`${HOLE}t`)
  const whole: Holding = {
    columns: [[`_v${at}`, sql]],
    value: `${ROWS}._v${at}`,
    needsFence: readsTables && (source.canBeInfinite || uses.length > 1),
  }
  const isAdded = uses.includes('SUM') || uses.includes('AVG')
  const canSplit = source.canBeInfinite && isAdded && !readsTables
  const terms = canSplit && termsOf(context, source.value, source.nullWhen)
  if (!terms) return whole
  return {
    ...whole,
    columns: [...whole.columns, [`_f${at}`, terms.finite], [`_s${at}`, terms.sign]],
    terms: { finite: `${ROWS}._f${at}`, sign: `${ROWS}._s${at}` },
  }
}
