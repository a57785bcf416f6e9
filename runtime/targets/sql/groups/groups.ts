import type { Filter } from '../../../ir/filter.js'
import type { Model } from '../../../ir/model.js'
import { OWN_ROW, withinLimits, type Context } from '../context.js'
import { EMPTY, join, readsOf, replacing, sql, type Sql } from '../fragment.js'
import { condition } from '../render/condition.js'
import { inOrder } from '../render/sort-key.js'
import { follow, sourceOf } from '../tables/rows.js'
import { termsOf, type Terms } from './infinities.js'
import { formOf, held, isAdded, measured, type Measure, type RowValue } from './measures.js'

/** The alias of the derived table. */
export const ROWS = '_rows'

/** What a statement is to do with values that are computed for each row of a model. */
export interface Grouping {
  readonly model: Model
  readonly sources: readonly RowValue[]
  readonly groups: readonly RowValue[]
  readonly outputs: readonly Measure[]
  /** For HAVING. Each filter reads one column of row 0, which stands for the measure. */
  readonly tests: readonly { readonly measure: Measure; readonly filter: Filter }[]
  /** For ORDER BY. With `byNull` the key is whether the measure is null. */
  readonly keys: readonly ({ readonly measure: Measure; readonly byNull: boolean } | undefined)[]
}

/** `SELECT outputs FROM (SELECT held FROM table joins … fence) AS _rows GROUP BY groups …` */
export interface GroupingSql {
  readonly outputs: readonly Sql[]
  readonly held: readonly Sql[]
  readonly joins: Sql
  readonly fence: Sql
  readonly groups: readonly Sql[]
  readonly tests: readonly Sql[]
  readonly keys: readonly (Sql | undefined)[]
  /** Where the database is faster without the derived table: the outputs on the table itself. */
  readonly directOutputs: readonly Sql[] | undefined
}

/** The derived table's columns for one value. */
type Holding = { readonly column: Sql; readonly terms?: Terms }

export function grouping(context: Context, plan: Grouping): GroupingSql {
  const { sources, groups, outputs, tests, keys } = plan
  const { dialect } = context
  const uses = [...outputs, ...[...tests, ...keys].flatMap((it) => it?.measure ?? [])]
  const joins = joinParents(context, plan.model)
  const definitions = new Map<Sql, Sql>()
  const columns: Sql[] = []
  const define = (name: Sql, definition: Sql): Sql => {
    const column = sql`${ROWS}.${name}`
    columns.push(sql`${definition} AS ${name}`)
    definitions.set(column, sql`(${definition})`)
    return column
  }

  let isFenced = false
  const holdings = sources.map((source, at): Holding => {
    const own = uses.filter((use) => use.source === source)
    const value = withinLimits(context, () => held(context, source, own))
    const column = define(sql`_v${at}`, value)
    const readsTables = readsOf(value).tables.length > 0
    // Merged into the outer query, a subquery would be run again for each mention.
    isFenced ||= readsTables && (source.form === 'unbounded' || own.length > 1)
    const canSplit = source.form === 'unbounded' && own.some(isAdded) && !readsTables
    const terms = canSplit && termsOf(context, source.value, source.nullWhen)
    if (!terms) return { column }
    const [finite, sign] = [define(sql`_f${at}`, terms.finite), define(sql`_s${at}`, terms.sign)]
    return { column, terms: { finite, sign } }
  })
  const holdingOf = (source: RowValue): Holding => holdings[sources.indexOf(source)]!
  const sqlOf = (measure: Measure, column = holdingOf(measure.source).column): Sql =>
    measured(context, measure, column, holdingOf(measure.source).terms)

  const selected = outputs.map((measure, at) => {
    const [form, value] = [formOf(measure), sqlOf(measure)]
    if (form === 'number' || form === 'unbounded')
      return sql`${dialect.toDouble(sql`(${value})`)} AS _m${at}`
    return sql`${dialect.asResult(value, form === 'decimal')} AS _m${at}`
  })
  const direct = (output: Sql): Sql => replacing(output, (part) => definitions.get(part))
  return {
    outputs: selected,
    held: columns,
    groups: groups.map((source) => holdingOf(source).column),
    tests: tests.map((it) => having(context, it, holdingOf(it.measure.source).column, sqlOf)),
    keys: keys.map((key) => {
      if (!key) return undefined
      const value = sqlOf(key.measure)
      if (key.byNull) return sql`((${value}) IS NULL)`
      return formOf(key.measure) === 'text' ? inOrder(context, value) : value
    }),
    joins: joins.reduce((all, next) => sql`${all} ${next}`, EMPTY),
    fence: isFenced ? dialect.fence : EMPTY,
    directOutputs: dialect.plansDerivedTablesBadly && !isFenced ? selected.map(direct) : undefined,
  }
}

function having(
  context: Context,
  { measure, filter }: Grouping['tests'][number],
  column: Sql,
  sqlOf: (measure: Measure, column?: Sql) => Sql,
): Sql {
  const { hiddenInHaving, identity } = context.dialect
  // Computed text is compared exactly, although here it is read as a column.
  const test = condition({ ...context, text: 'exact', rows: [OWN_ROW] }, filter)
  const testOf = (value: Sql): Sql =>
    replacing(test, ({ reference }) => (reference?.kind === 'column' ? sql`(${value})` : undefined))
  const isExtreme = measure.summary === 'MIN' || measure.summary === 'MAX'
  const reads = isExtreme ? 'totals' : !measure.summary && 'keys'
  if (!test.hasSubquery || !reads || !hiddenInHaving.includes(reads)) return testOf(sqlOf(measure))

  // The subquery cannot read the group's value, so each row is tested instead.
  const ifPassing = (value: Sql): Sql =>
    sql`CASE WHEN ${testOf(sqlOf({ source: measure.source }))} THEN ${value} END`
  const anyPasses = sql`MAX(${ifPassing(sql`1`)})`
  if (!isExtreme) return anyPasses
  // An extreme passes if it is the extreme of what passes.
  const extremeOf = (value: Sql): Sql =>
    formOf(measure) === 'text' ? identity(sqlOf(measure, value)) : sqlOf(measure, value)
  return sql`CASE COUNT(${column}) WHEN 0 THEN ${anyPasses}
    ELSE ${extremeOf(column)} = ${extremeOf(ifPassing(column))} END`
}

/**
 * From here on, the to-one relations of the rows are read through joins, which are added to the list
 * that this gives. A subquery would look the related row up again for each of its columns.
 */
function joinParents(context: Context, model: Model): Sql[] {
  const joins: Sql[] = []
  const aliases = new Map<string, Sql>()
  context.joined = (start, relations) => {
    if (start !== OWN_ROW || relations.some(({ list }) => list)) return undefined
    if (relations.length > 1 && context.dialect.copiesNestedJoins) return undefined
    const path = relations.map(({ name }) => name).join('.')
    if (!aliases.has(path)) {
      const source = sourceOf()
      aliases.set(path, follow(context, source, { id: 0, model }, relations))
      const tables = join(source.from, ' CROSS JOIN ')
      const tests = source.where.map((test) => sql`(${test})`)
      joins.push(
        sql`LEFT JOIN ${source.from.length > 1 ? sql`(${tables})` : tables} ON ${join(tests, ' AND ')}`,
      )
    }
    return aliases.get(path)
  }
  return joins
}
