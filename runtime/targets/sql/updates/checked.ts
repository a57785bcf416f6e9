import { ALWAYS, limited, newAlias, share, type Context } from '../template/context.js'
import type { Storing } from './numbers.js'

/** A shorter value is as quickly tested as its columns are. */
const LONG = 100

/** A value as its column takes it. For one that does not fit, the condition `unfit` is run. */
export function checked(
  context: Context,
  sql: string,
  { fits, stored, surelyFits }: Storing,
  unfit: () => string,
): string {
  if (!fits || surelyFits === ALWAYS) return stored(sql)
  if (surelyFits && sql.length >= LONG && !context.savesNesting) {
    const tested = checked(context, sql, { fits, stored }, unfit)
    return limited(context, `CASE WHEN ${surelyFits} THEN ${stored(sql)} ELSE ${tested} END`)
  }
  const ifFits = (x: string, result: string): string =>
    `CASE WHEN ${fits(x)} THEN ${result} WHEN ${unfit()} THEN NULL END`
  if (context.dialect !== 'mysql' || !sql.includes('SELECT')) {
    return share(context, sql, (x) => ifFits(x, stored(x)))
  }
  // MariaDB would run a subquery at each mention. It keeps the result of an aggregate, which must
  // read a row of its own so as not to be taken for one of the outer statement.
  const [row, value] = [newAlias(context), newAlias(context)]
  return stored(
    `(SELECT MAX(CASE WHEN ${row}.one = 1 THEN ${sql} END) AS ${value} ` +
      `FROM (SELECT 1 AS one) AS ${row} HAVING ${ifFits(value, '1')})`,
  )
}
