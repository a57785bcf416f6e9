import { newAlias, share } from '../../context.js'
import { bind, EMPTY, sql, subquery, type Sql } from '../../fragment.js'
import { asItIs } from '../common.js'
import type { Numbers, Rounding, Wrap, Writing } from '../dialect.js'

/** Every double from here up is whole. */
const WHOLE = 2 ** 52
/** 2^-53, as a quotient, since digits may not be read to the last bit. */
const TINY = sql`1.0 / ${2 * WHOLE}`

const integer: Wrap = (x) => sql`CAST(${x} AS INTEGER)`
const isInteger: Wrap = (x) => sql`${x} = ${integer(x)}`

/** The forms that name their argument once, and the least number that each can take. */
const IF_POSITIVE: Record<Rounding, readonly [least: number, write: Wrap]> = {
  floor: [0, integer],
  // The product is the double below the number.
  ceil: [1e-9, (x) => sql`(${integer(sql`${x} * (1 - ${TINY})`)} + 1)`],
  round: [0, (x) => integer(sql`${x} + (0.5 - ${TINY}) + ${TINY}`)],
  trunc: [1 - WHOLE, integer],
}

export const NUMBERS: Numbers = {
  toDouble: (x) => sql`CAST(${x} AS REAL)`,
  toInt64: integer,
  widened: asItIs,
  toBigInt(context, value, isSmall) {
    const ifFits: Wrap = (x) =>
      sql`CASE WHEN ${isInteger(x)} OR abs(${x}) < 1e18 THEN ${integer(x)} ELSE ${x} END`
    return isSmall ? integer(value) : share(context, value, ifFits)
  },
  exactValue(digits, isInt64) {
    if (isInt64) return integer(bind(digits))
    return isShortestDouble(digits) ? bind(Number(digits)) : undefined
  },
  least: 'min',
  greatest: 'max',
  // libSQL is built without the math functions.
  rounded(context, rounding, value, range) {
    const [least, simple] = IF_POSITIVE[rounding]
    if (range.min >= least && range.max < WHOLE) return simple(value)
    return share(context, value, (x) => {
      const whole = integer(x)
      const step = {
        floor: sql` - (${x} < ${whole})`,
        ceil: sql` + (${x} > ${whole})`,
        round: sql` + (${x} - ${whole} >= 0.5) - (${x} - ${whole} < -0.5)`,
        trunc: EMPTY,
      }[rounding]
      const quick = sql` WHEN ${x} BETWEEN ${least} AND ${WHOLE - 1} THEN ${simple(x)}`
      return sql`CASE${step === EMPTY ? EMPTY : quick}
        WHEN abs(${x}) < ${WHOLE} THEN ${whole}${step} ELSE ${x} END`
    })
  },
  remainder(context, a, b, areSmall) {
    if (areSmall) return sql`CAST(${a} % ${b} AS REAL)`
    // Long division in binary, in which no step rounds. It ends at once where the integers' % will do.
    const steps = newAlias(context)
    const start = sql`CASE WHEN ${isInteger(sql`a`)} AND ${isInteger(sql`b`)}
      THEN CAST(a % b AS REAL) ELSE a END`
    return subquery`WITH RECURSIVE ${steps}(a, b, r, d) AS (SELECT a, abs(b), abs(${start}), abs(b)
      FROM (SELECT ${a} AS a, ${b} AS b) UNION ALL
      SELECT a, b, CASE WHEN r >= d AND r < 2 * d THEN r - d ELSE r END,
      CASE WHEN r >= 2 * d THEN 2 * d ELSE d / 2 END FROM ${steps} WHERE r >= b AND r < 9e999)
      SELECT CASE WHEN a < 0 THEN -r ELSE r END FROM ${steps} WHERE r < b`
  },
  bigintQuotient: (a, b) => sql`(${a} / ${b})`,
  bigintRemainder: (a, b) => sql`(${a} % ${b})`,
  overflowsToInfinity: true,
  zeroDivisor: 'givesNull',
  // An integer that overflows becomes a double. Doubled, that is clear of all 64-bit integers. For
  // any other use its digits are lost, so the statement is failed with "integer overflow".
  checkOverflow: (context, value, isOnlyCompared) =>
    share(context, value, (x) => {
      const overflowed = isOnlyCompared ? sql`${x} * 2` : sql`abs(-9223372036854775807 - 1)`
      return sql`CASE typeof(${x}) WHEN 'real' THEN ${overflowed} ELSE ${x} END`
    }),
  savesCasts: true,
  hasDynamicTypes: true,
  roundsByRange: true,
  wholePart: integer,
  // A double that overflows raises no error.
  fitsFloat: () => (x) => sql`abs(${x}) < 9e999`,
  storingDecimal(_, from) {
    const limit = from === 'bigint' ? 2 ** 53 : '9e999'
    return { fits: (x) => sql`${x} > -${limit} AND ${x} < ${limit}`, stored: asItIs }
  },
}

/** Whether a decimal, which is stored as a double, is read back with these digits. */
export function isShortestDouble(digits: string): boolean {
  const significant = (text: string): string => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '')
  return significant(Number(digits).toExponential()) === significant(digits)
}

/** The characters that hold any double exactly. */
const WIDTH = 27

/**
 * SUM makes up for rounding, so ten times 0.1 is 1 here and less in JavaScript. This writes the terms
 * into one text, and adds them one by one. Each step copies what is left, so it goes by chunks.
 */
export function sumInTurn(context: Writing, term: Sql, isWhole: boolean, fetch: Wrap): Sql {
  const terms = fetch(sql`group_concat(printf('%!0${WIDTH}.18e', ${term}), '')`)
  const [chunks, items] = [newAlias(context), newAlias(context)]
  const fold = (name: Sql, start: Sql, size: number, next: Sql): Sql =>
    subquery`WITH RECURSIVE ${name}(v, rest) AS (SELECT ${start} UNION ALL
      SELECT ${next}, substr(rest, ${size + 1}) FROM ${name} WHERE length(rest) > 0)
      SELECT v FROM ${name} WHERE length(rest) IS NOT TRUE`
  const chunk = sql`${chunks}.v, substr(${chunks}.rest, 1, ${256 * WIDTH})`
  const addChunk = fold(items, chunk, WIDTH, sql`v + CAST(substr(rest, 1, ${WIDTH}) AS REAL)`)
  const exact = fold(chunks, sql`0.0, CAST(${terms} AS BLOB)`, 256 * WIDTH, addChunk)
  if (!isWhole || context.savesNesting) return exact
  // Whole terms that are small together add up alike in every method.
  const quick = fetch(sql`CASE WHEN TOTAL(abs(${term})) < ${2 ** 53} THEN TOTAL(${term}) END`)
  return sql`COALESCE(${quick}, ${exact})`
}
