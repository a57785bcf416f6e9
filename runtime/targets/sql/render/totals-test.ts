import type { Aggregate, Exists, Filter } from '../../../ir/filter.js'
import { isPlainTotal, sameNumber, totalsTestOf, typeOf } from '../../../ir/filters/totals.js'
import type { Total, TotalsTest } from '../../../ir/filters/totals.js'
import { equalKeys, parentKeys, tuple } from '../tables/children.js'
import { select } from '../tables/source.js'
import { bind, newAlias, type Context } from '../template/context.js'
import { canGroup, isIndexed, isQuadratic, prefersLookUp } from '../totals/forms.js'
import { prefersSet, scopeOf, triesLookUp } from '../totals/forms.js'
import { boundariesOf, thresholdOf, whenEmpty } from '../totals/literals.js'
import { ofType } from '../types/number/casts.js'
import { mayRound, needsTurns, sumAwayFrom } from '../types/number/sum.js'
import { piecewise } from './condition.js'
import { passOverAll, passOverOne, type Pass } from './totals-pass.js'
import { grouped, keysIn, summaryOf, totalValue } from './totals-value.js'

/** A test of a relation's totals that reads its rows once, in the form that `forms.ts` prefers. */
export function totalsTest(context: Context, test: TotalsTest): string {
  const { filter, totals } = test
  const isExact = !totals.some((total) => needsTurns(context, total))
  if (isExact || boundariesOf(filter)) {
    const empty = whenEmpty(filter)
    if (empty !== undefined && prefersSet(context, test)) return inSet(context, test, empty)
    const looksUp = (total: Total): boolean =>
      prefersLookUp(context, total) || triesLookUp(context, total)
    if (!totals.some(looksUp)) return perRow(context, test)
  }
  // Each value is a look-up or a long subquery, and the row needs each of them once.
  const values = distinct(totals).map((total) => totalValue(context, asAggregate(total)))
  if (values.length === totals.length || context.dialect === 'mysql') {
    return withValues(context, test, values)
  }
  const fence = context.dialect === 'postgresql' ? ' OFFSET 0' : ''
  return fromRow(context, test, `(SELECT ${asColumns(values).join(', ')}${fence})`)
}

/** SQLite makes no join of an EXISTS, so without an index it is written as one. */
export function existsAsSet(context: Context, exists: Exists): string | undefined {
  const { list, negated } = exists
  if (context.dialect !== 'sqlite' || !isPlainTotal(exists)) return undefined
  if (!isQuadratic(context, list) || !canGroup(exists)) return undefined
  const { keys, source } = passOverAll(context, [exists], false)
  return among(parentKeys(context, list), select(keys.join(', '), source), negated)
}

function perRow(context: Context, test: TotalsTest): string {
  const totals = distinct(test.totals)
  const pass = passOverOne(context, totals)
  const threshold = thresholdOf(test)
  // MySQL takes no offset from a driver that binds every number as a double.
  if (threshold && !(context.dialect === 'mysql' && context.anyDriver)) {
    const last = select('1', pass.source, ` LIMIT 1 OFFSET ${bind(context, threshold.least - 1)}`)
    return `${last} IS ${threshold.negated ? '' : 'NOT '}NULL`
  }
  const values = summaries(context, test, pass, context.dialect === 'sqlite')
  if (test.totals.length === 1) return withValues(context, test, [select(values[0]!, pass.source)])
  return fromPass(context, test, pass, values)
}

function fromPass(
  context: Context,
  test: TotalsTest,
  { source }: Pass,
  values: readonly string[],
  write?: () => string,
): string {
  if (context.dialect !== 'mysql') {
    return fromRow(context, test, select(asColumns(values).join(', '), source), write)
  }
  // A derived table in MariaDB cannot read the outer row, so the test stands beside the aggregates.
  // But if it knows beforehand that those meet no row, it takes any subquery beside them for NULL.
  const hasSubquery = withValues(
    context,
    test,
    values.map(() => '0'),
    write,
  ).includes('SELECT')
  if (!hasSubquery) return select(withValues(context, test, values, write), source)
  return withValues(
    context,
    test,
    values.map((value) => select(value, source)),
    write,
  )
}

/** For several tests of one relation's totals: the position of the first that holds, in one pass. */
export function firstHolding(context: Context, filters: readonly Filter[]): string | undefined {
  if (filters.length < 2 || context.totals || context.savesNesting) return undefined
  const test = totalsTestOf({ kind: 'or', parts: filters })
  if (!test || prefersSet(context, test)) return undefined
  const hasBetterForm = (total: Total): boolean =>
    needsTurns(context, total) || prefersLookUp(context, total) || triesLookUp(context, total)
  const stopsEarly = (filter: Filter): boolean => {
    const own = totalsTestOf(filter)
    return !own || !!thresholdOf(own)
  }
  if (test.totals.some(hasBetterForm) || filters.every(stopsEarly)) return undefined
  const pass = passOverOne(context, distinct(test.totals))
  return fromPass(context, test, pass, summaries(context, test, pass, false), () => {
    const arms = filters.map((filter, at) => `WHEN ${piecewise(context, filter)} THEN ${at}`)
    return `CASE ${arms.join(' ')} END`
  })
}

/** Parents with no children are in no group. So if they pass, the set holds the parents that fail. */
function inSet(context: Context, test: TotalsTest, emptyPasses: boolean): string {
  const { list } = test
  const parent = parentKeys(context, list)
  // Where a rough sum mostly will do, the rows may come in any order.
  const isRough = context.dialect !== 'mysql' && boundariesOf(test.filter) !== undefined
  const inOrder = !isRough && test.totals.some(mayRound)
  const pass = passOverAll(context, distinct(test.totals), inOrder, true)
  const values = summaries(context, test, pass, isRough)
  const differs = (names: readonly string[]): string => {
    const passes = withValues(context, test, names)
    return emptyPasses ? `(${passes}) IS NOT TRUE` : passes
  }
  if (context.dialect === 'mysql') {
    const keys = pass.keys.join(', ')
    const set = select(keys, pass.source, ` GROUP BY ${keys} HAVING ${differs(values)}`)
    return among(parent, set, emptyPasses)
  }
  const alias = newAlias(context)
  const keys = keysIn(alias, pass)
  const groups = `${grouped(pass, asColumns(values))} AS ${alias}`
  const from = `FROM ${groups} WHERE ${differs(columnsIn(alias, values))}`
  if (context.dialect === 'sqlite') {
    return among(parent, `(SELECT ${keys.join(', ')} ${from})`, emptyPasses)
  }
  const exists = `EXISTS (SELECT 1 ${from} AND ${equalKeys(keys, parent)})`
  // As a join it groups the whole table. Kept from being one, it may use the index instead.
  if (isIndexed(list) && scopeOf(context, list).reach === 'some') {
    return `${exists} IS ${emptyPasses ? 'NOT ' : ''}TRUE`
  }
  return emptyPasses ? `NOT ${exists}` : exists
}

function among(parent: readonly string[], set: string, negated: boolean): string {
  const isAmong = `${tuple(parent)} IN ${set}`
  return negated ? `(${isAmong}) IS NOT TRUE` : isAmong
}

/** The SQL aggregates for a test's distinct totals. */
function summaries(context: Context, test: TotalsTest, pass: Pass, isRough: boolean): string[] {
  return distinct(test.totals).map((total, at) => {
    if (!isRough || !mayRound(total)) return summaryOf(total, pass, at)
    const parent = pass.keys.length > 0 ? pass.keys : undefined
    const exact = totalValue(context, asAggregate(total), parent)
    return sumAwayFrom(context, boundariesOf(test.filter)!, pass.terms[at]!, exact)
  })
}

/** The test on a table of one row, whose columns are the totals. */
function fromRow(context: Context, test: TotalsTest, table: string, write?: () => string): string {
  const alias = newAlias(context)
  const names = columnsIn(alias, distinct(test.totals))
  return `(SELECT ${withValues(context, test, names, write)} FROM ${table} AS ${alias})`
}

/** The test itself, or what `write` makes of it, given SQL for each of its distinct totals. */
function withValues(
  context: Context,
  test: TotalsTest,
  values: readonly string[],
  write = (): string => piecewise(context, test.filter),
): string {
  const unique = distinct(test.totals)
  const valueOf = (total: Total): string =>
    ofType(context, typeOf(total), values[unique.findIndex((it) => sameNumber(it, total))]!)
  context.totals = new Map(test.totals.map((total) => [total, valueOf(total)]))
  const sql = write()
  context.totals = undefined
  return sql
}

const asColumns = (values: readonly string[]): string[] =>
  values.map((value, at) => `${value} AS v${at}`)

const columnsIn = (alias: string, values: readonly unknown[]): string[] =>
  values.map((_, at) => `${alias}.v${at}`)

function distinct(totals: readonly Total[]): Total[] {
  return totals.filter((total, at) => totals.findIndex((it) => sameNumber(it, total)) === at)
}

function asAggregate(total: Total): Aggregate {
  if (total.kind === 'aggregate') return total
  const { list, row, where } = total
  return { kind: 'aggregate', type: 'number', list, row, where, value: undefined }
}
