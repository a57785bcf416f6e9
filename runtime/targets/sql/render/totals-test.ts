import type { Aggregate, Exists, Filter } from '../../../ir/filter.js'
import { isPlainTotal, sameNumber, totalsTestOf, typeOf } from '../../../ir/filters/totals.js'
import type { Total, TotalsTest } from '../../../ir/filters/totals.js'
import { newAlias, type Context } from '../context.js'
import { bind, EMPTY, equalKeys, join, not, sql, subquery, tuple, type Sql } from '../fragment.js'
import { parentKeys } from '../tables/children.js'
import { select } from '../tables/rows.js'
import { canGroup, isIndexed, isQuadratic, mayRound, addsInTurn } from '../totals/forms.js'
import { prefersLookUp, prefersSet, scopeOf, triesLookUp } from '../totals/forms.js'
import { boundariesOf, thresholdOf, whenEmpty } from '../totals/literals.js'
import { ofType } from '../types/decimals.js'
import { summaryOf } from './aggregate.js'
import { piecewise } from './condition.js'
import { columnsIn, named, passOverAll, passOverOne, type Pass } from './totals-pass.js'
import { grouped, totalValue } from './totals-value.js'

/** Writes some SQL, given the SQL for each of a test's distinct totals. */
type OfValues = (values: readonly Sql[]) => Sql

/** A test of a relation's totals that reads its rows once, in the form that `forms.ts` prefers. */
export function totalsTest(context: Context, test: TotalsTest): Sql {
  const { filter, totals } = test
  const isExact = !totals.some((total) => addsInTurn(context, total))
  if (isExact || boundariesOf(filter)) {
    const empty = whenEmpty(filter)
    if (empty !== undefined && prefersSet(context, test)) return inSet(context, test, empty)
    if (!totals.some((total) => looksUp(context, total))) return perRow(context, test)
  }
  // Each value is a look-up or a long subquery, and the row needs each of them once.
  const values = distinct(totals).map((total) => totalValue(context, asAggregate(total)))
  const { oneRow } = context.dialect
  if (values.length === totals.length || !oneRow) return ofValues(context, test)(values)
  return fromRow(context, values, oneRow, ofValues(context, test))
}

const looksUp = (context: Context, total: Total): boolean =>
  prefersLookUp(context, total) || triesLookUp(context, total)

/** Where the database would run an EXISTS for each row, and has no index for that. */
export function existsAsSet(context: Context, exists: Exists): Sql | undefined {
  const { list, negated } = exists
  if (!context.dialect.neverJoinsExists || !isPlainTotal(exists)) return undefined
  if (!isQuadratic(context, list) || !canGroup(exists)) return undefined
  const { keys, source } = passOverAll(context, [exists], false)
  return isIn(parentKeys(context, list), select(join(keys), source), negated)
}

function perRow(context: Context, test: TotalsTest): Sql {
  const { dialect, anyDriver } = context
  const pass = passOverOne(context, distinct(test.totals))
  const threshold = thresholdOf(test.filter)
  if (threshold && !(dialect.needsIntegerOffset && anyDriver)) {
    const last = select(sql`1`, pass.source, sql` LIMIT 1 OFFSET ${bind(threshold.least - 1)}`)
    return sql`${last} IS ${not(!threshold.negated)}NULL`
  }
  const values = summaries(context, test, pass, !!dialect.sumInTurn)
  const write = ofValues(context, test)
  if (test.totals.length === 1) return write([select(values[0]!, pass.source)])
  return fromPass(context, pass, values, write)
}

function fromPass(context: Context, { source }: Pass, values: Sql[], write: OfValues): Sql {
  if (context.dialect.oneRow) return fromRow(context, values, (it) => select(it, source), write)
  // A derived table cannot read the outer row here, so the test stands beside the aggregates. But if
  // MariaDB knows beforehand that those meet no row, it takes any subquery beside them for NULL.
  if (!write(values.map(() => EMPTY)).hasSubquery) return select(write(values), source)
  return write(values.map((value) => select(value, source)))
}

/** Puts the values into a table of one row, and reads them from there. */
function fromRow(
  context: Context,
  values: Sql[],
  table: (columns: Sql) => Sql,
  write: OfValues,
): Sql {
  const alias = newAlias(context)
  return subquery`SELECT ${write(columnsIn(alias, 'v', values))}
    FROM ${table(join(named('v', values)))} AS ${alias}`
}

/** For several tests of one relation's totals: the position of the first that holds, in one pass. */
export function firstHolding(context: Context, filters: readonly Filter[]): Sql | undefined {
  if (filters.length < 2 || context.totals || context.savesNesting) return undefined
  const test = totalsTestOf({ kind: 'or', parts: filters })
  if (!test || prefersSet(context, test)) return undefined
  const hasBetterForm = (total: Total): boolean =>
    addsInTurn(context, total) || looksUp(context, total)
  const stopsEarly = (filter: Filter): boolean => !totalsTestOf(filter) || !!thresholdOf(filter)
  if (test.totals.some(hasBetterForm) || filters.every(stopsEarly)) return undefined
  const pass = passOverOne(context, distinct(test.totals))
  const position = ofValues(context, test, () => {
    const arms = filters.map((filter, at) => sql`WHEN ${piecewise(context, filter)} THEN ${at}`)
    return sql`CASE ${join(arms, ' ')} END`
  })
  return fromPass(context, pass, summaries(context, test, pass, false), position)
}

/** Parents with no children are in no group. So if they pass, the set holds the parents that fail. */
function inSet(context: Context, test: TotalsTest, emptyPasses: boolean): Sql {
  const { list } = test
  const { roughSum, setForm } = context.dialect
  const parent = parentKeys(context, list)
  // Where a rough sum mostly will do, the rows may come in any order.
  const isRough = !!roughSum && boundariesOf(test.filter) !== undefined
  const inOrder = !isRough && test.totals.some(mayRound)
  const pass = passOverAll(context, distinct(test.totals), inOrder, true)
  const values = summaries(context, test, pass, isRough)
  const isMember: OfValues = (names) => {
    const passes = ofValues(context, test)(names)
    return emptyPasses ? sql`(${passes}) IS NOT TRUE` : passes
  }
  if (setForm === 'having') {
    const ending = sql` GROUP BY ${join(pass.keys)} HAVING ${isMember(values)}`
    return isIn(parent, select(join(pass.keys), pass.source, ending), emptyPasses)
  }
  const alias = newAlias(context)
  const keys = columnsIn(alias, 'k', pass.keys)
  const from = sql`FROM ${grouped(pass, named('v', values))} AS ${alias}
    WHERE ${isMember(columnsIn(alias, 'v', values))}`
  if (setForm === 'in') return isIn(parent, subquery`SELECT ${join(keys)} ${from}`, emptyPasses)
  const exists = sql`EXISTS ${subquery`SELECT 1 ${from} AND ${equalKeys(keys, parent)}`}`
  // As a join it groups the whole table. IS TRUE prevents the join, so that it may use the index.
  const mayUseIndex = isIndexed(list) && scopeOf(context, list).reach === 'some'
  return mayUseIndex ? sql`${exists} IS ${not(emptyPasses)}TRUE` : sql`${not(emptyPasses)}${exists}`
}

function isIn(parent: readonly Sql[], set: Sql, negated: boolean): Sql {
  return negated ? sql`(${tuple(parent)} IN ${set}) IS NOT TRUE` : sql`${tuple(parent)} IN ${set}`
}

/**
 * The SQL aggregates for a test's distinct totals. An exact sum of fractions is slow, so with
 * `isRough` the database's own serves wherever rounding cannot carry it across a boundary of the test.
 */
function summaries(context: Context, test: TotalsTest, pass: Pass, isRough: boolean): Sql[] {
  const { roughSum, toDouble } = context.dialect
  return distinct(test.totals).map((each, at) => {
    const total = asAggregate(each)
    if (!isRough || !mayRound(total)) return summaryOf(total, pass.terms[at]!, pass.order)
    const exact = totalValue(context, total, pass.keys.length > 0 ? pass.keys : undefined)
    const { near, error, isExact } = roughSum!(pass.terms[at]!)
    const isClear = boundariesOf(test.filter)!.map(
      (boundary) => sql`abs(${near} - ${toDouble(bind(boundary))}) >= ${error}`,
    )
    // Two terms add up alike in every method.
    const tests = [sql`COUNT(*) <= 2`, sql`(${join(isClear, ' AND ')})`]
    if (isExact) tests.push(isExact)
    return sql`CASE WHEN ${join(tests, ' OR ')} THEN ${near} ELSE ${exact} END`
  })
}

/** Writes the test itself, or else what `write` makes of its totals. */
function ofValues(context: Context, test: TotalsTest, write?: () => Sql): OfValues {
  const unique = distinct(test.totals)
  return (values) => {
    const valueOf = (total: Total): Sql =>
      ofType(context, typeOf(total), values[unique.findIndex((it) => sameNumber(it, total))]!)
    context.totals = new Map(test.totals.map((total) => [total, valueOf(total)]))
    const written = write ? write() : piecewise(context, test.filter)
    context.totals = undefined
    return written
  }
}

function distinct(totals: readonly Total[]): Total[] {
  return totals.filter((total, at) => totals.findIndex((it) => sameNumber(it, total)) === at)
}

function asAggregate(total: Total): Aggregate {
  if (total.kind === 'aggregate') return total
  const { list, row, where } = total
  return { kind: 'aggregate', type: 'number', list, row, where, value: undefined }
}
