import type { Aggregate } from '../../../../ir/filter.js'
import { select, type Source } from '../../tables/source.js'
import { newAlias, type Context } from '../../template/context.js'
import { wholeBound } from './bounds.js'
import { ofType } from './casts.js'

/** The characters that hold any double exactly. */
const WIDTH = 27

/** The sum of a term over the rows of a source, as JavaScript would add them. */
export function sum(context: Context, total: Aggregate, term: string, source: Source): string {
  const mayRound = total.type === 'number' && wholeBound(total.value!) > 2 ** 40
  if (context.dialect === 'sqlite' && mayRound) {
    const terms = select(`group_concat(printf('%!0${WIDTH}.18e', ${term}), '')`, source)
    return addInTurn(context, terms)
  }
  return ofType(context, total.type, select(`COALESCE(SUM(${term}), 0)`, source))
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
