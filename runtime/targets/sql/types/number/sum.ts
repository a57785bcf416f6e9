import type { Aggregate } from '../../../../ir/filter.js'
import { typeOf, valueOf, type Total } from '../../../../ir/filters/totals.js'
import { addsExactly, rangeOfNumber } from '../../../../schema/ranges.js'
import { select, type Source } from '../../tables/source.js'
import { bind, newAlias, type Context } from '../../template/context.js'
import { ofType, toDouble } from './casts.js'

/** The characters that hold any double exactly. */
const WIDTH = 27

/** The sum of a term over the rows of a source, as JavaScript would add them. */
export function sum(context: Context, total: Aggregate, term: string, source: Source): string {
  if (needsTurns(context, total)) return inTurn(context, total, term, (it) => select(it, source))
  return ofType(context, total.type, select(`COALESCE(SUM(${term}), 0)`, source))
}

/** Whether a total depends on the order in which its terms are added. */
export function mayRound(total: Total): boolean {
  if (total.kind === 'aggregate' && (total.summary || total.order)) return false
  const value = valueOf(total)
  return value !== undefined && typeOf(total) === 'number' && !addsExactly(value)
}

export function needsTurns({ dialect }: Context, total: Total): boolean {
  return dialect === 'sqlite' && mayRound(total)
}

/** A sum that `needsTurns`. `fetch` gives the result of an SQL aggregate over its rows. */
export function inTurn(
  context: Context,
  total: Aggregate,
  term: string,
  fetch: (summary: string) => string,
): string {
  const exact = addInTurn(context, fetch(listed(term)))
  if (!rangeOfNumber(total.value!).isWhole || context.savesNesting) return exact
  // Whole terms that are small together add up alike in every method.
  const quick = fetch(`CASE WHEN TOTAL(abs(${term})) < 9007199254740992 THEN TOTAL(${term}) END`)
  return `COALESCE(${quick}, ${exact})`
}

/** An SQL aggregate that gives the text for `addInTurn`. */
function listed(term: string): string {
  return `group_concat(printf('%!0${WIDTH}.18e', ${term}), '')`
}

/**
 * An SQL aggregate that lies on the same side of each boundary as the `exact` sum. That is slow, so
 * the database's own sum serves wherever rounding cannot carry it across one. Each addition is off
 * by less than 2^-53 of the terms' sizes together, and two terms add up alike in every method.
 */
export function sumAwayFrom(
  context: Context,
  boundaries: readonly number[],
  term: string,
  exact: string,
): string {
  const isSqlite = context.dialect === 'sqlite'
  const near = isSqlite ? `TOTAL(${term})` : `COALESCE(SUM(${term}), 0)`
  const largest = `MAX(abs(${term}))`
  // PostgreSQL raises an error for a product that overflows or underflows.
  const size = isSqlite ? `TOTAL(abs(${term}))` : `(GREATEST(${largest}, 1e-200) * 1e-9 * COUNT(*))`
  const error = `${size} * ${isSqlite ? '1e-15' : '1e-6'} * COUNT(*)`
  const isClear = boundaries.map((boundary) => {
    const value = toDouble(context, bind(context, boundary))
    return `abs(${near} - ${value}) >= ${error}`
  })
  const isZero = isSqlite ? '' : ` OR ${largest} = 0`
  return `CASE WHEN COUNT(*) <= 2 OR (${isClear.join(' AND ')})${isZero} THEN ${near} ELSE ${exact} END`
}

/**
 * SQLite's SUM makes up for rounding, so ten times 0.1 is 1 there and less in JavaScript. This adds
 * the numbers in a text one by one. Each step copies what is left, so it goes by chunks.
 */
function addInTurn(context: Context, terms: string): string {
  const [chunks, items] = [newAlias(context), newAlias(context)]
  const fold = (name: string, start: string, size: number, next: string): string =>
    `(WITH RECURSIVE ${name}(v, rest) AS (SELECT ${start} UNION ALL SELECT ${next}, substr(rest, ${size + 1}) ` +
    `FROM ${name} WHERE length(rest) > 0) SELECT v FROM ${name} WHERE length(rest) IS NOT TRUE)`
  const size = 256 * WIDTH
  const chunk = `${chunks}.v, substr(${chunks}.rest, 1, ${size})`
  const addChunk = fold(items, chunk, WIDTH, `v + CAST(substr(rest, 1, ${WIDTH}) AS REAL)`)
  return fold(chunks, `0.0, CAST(${terms} AS BLOB)`, size, addChunk)
}
