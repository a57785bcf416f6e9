import type { Scalar } from '../../../ir/filter.js'
import { uncast } from '../render/scalar.js'
import { ALWAYS, limited, newAlias, share, type Context } from '../template/context.js'
import type { Storing } from './numbers.js'

/** A shorter value is as quickly tested as its columns are. */
const LONG = 100

/** A value as its column takes it. For one that does not fit, the condition `unfit` is run. */
export function checked(
  context: Context,
  value: Scalar,
  way: Storing,
  unfit: () => string,
): string {
  const { fits, stored, surelyFits } = way
  const sql = uncast(context, value)
  if (!fits || surelyFits?.when === ALWAYS) return stored(sql)
  const ifFits = (x: string, result: string): string =>
    `CASE WHEN ${fits(x)} THEN ${result} WHEN ${unfit()} THEN NULL END`
  const tested =
    context.dialect === 'mysql' && sql.includes('SELECT')
      ? stored(runOnce(context, sql, (x) => ifFits(x, '1')))
      : share(context, sql, (x) => ifFits(x, stored(x)))
  if (!surelyFits || sql.length < LONG || context.savesNesting) return tested
  const { rangeOf } = context
  context.rangeOf = surelyFits.rangeOf ?? rangeOf
  const untested = stored(uncast(context, value))
  context.rangeOf = rangeOf
  return limited(context, `CASE WHEN ${surelyFits.when} THEN ${untested} ELSE ${tested} END`)
}

/**
 * MariaDB would run a subquery at each mention. It keeps the result of an aggregate, which must read
 * a row of its own so as not to be taken for one of the outer statement.
 */
function runOnce(context: Context, sql: string, test: (value: string) => string): string {
  const [row, value] = [newAlias(context), newAlias(context)]
  return (
    `(SELECT MAX(CASE WHEN ${row}.one = 1 THEN ${sql} END) AS ${value} ` +
    `FROM (SELECT 1 AS one) AS ${row} HAVING ${test(value)})`
  )
}
