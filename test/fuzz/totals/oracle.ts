// What a column would give, worked out in JavaScript. A test is true, false or null, as in SQL.

const isDecimal = (value) => typeof value?.toDecimalPlaces === 'function'

export const typeOf = (value) =>
  value instanceof Date ? 'date' : isDecimal(value) ? 'decimal' : typeof value

/** A function's result as a column holds it. */
export function asColumn(run) {
  try {
    const value = run() ?? null
    if (Number.isNaN(value instanceof Date ? +value : value)) return null
    return value === 0 ? 0 : value
  } catch {
    return null
  }
}

export const compare = (a, b) => (isDecimal(a) ? a.cmp(b) : a < b ? -1 : a > b ? 1 : 0)

export const not = (truth) => (truth === null ? null : !truth)
export const and = (truths) =>
  truths.includes(false) ? false : truths.includes(null) ? null : true
export const or = (truths) => not(and(truths.map(not)))

const OPERATORS = {
  equals: (a, b) => compare(a, b) === 0,
  lt: (a, b) => compare(a, b) < 0,
  lte: (a, b) => compare(a, b) <= 0,
  gt: (a, b) => compare(a, b) > 0,
  gte: (a, b) => compare(a, b) >= 0,
  contains: (a, b) => a.includes(b),
  startsWith: (a, b) => a.startsWith(b),
  endsWith: (a, b) => a.endsWith(b),
}

/** One operator of a filter, on a value. */
export function passes(value, operator, operand, insensitive) {
  const fold = (it) => (insensitive ? it.toLowerCase() : it)
  if (operator === 'not') return not(passes(value, 'equals', operand, insensitive))
  if (operator === 'notIn') return not(passes(value, 'in', operand, insensitive))
  if (operator === 'in') return or(operand.map((it) => passes(value, 'equals', it, insensitive)))
  if (operand === null) return value === null
  return value === null ? null : OPERATORS[operator](fold(value), fold(operand))
}

/** Each key is `{ of, direction, nulls }`. */
export function comparatorOf(keys, provider) {
  return (left, right) => {
    for (const { of, direction, nulls } of keys) {
      const [a, b] = [of(left), of(right)]
      const sign = direction === 'asc' ? 1 : -1
      const nullSign = nulls
        ? nulls === 'last'
          ? 1
          : -1
        : provider === 'postgresql'
          ? sign
          : -sign
      const order =
        a === null || b === null ? ((a === null) - (b === null)) * nullSign : compare(a, b) * sign
      if (order) return order
    }
    return 0
  }
}

/** A sum or a mean of fractions depends on the order in which they are added. */
export class Near {
  constructor(value, values, type) {
    const size = values.reduce((sum, it) => sum + Math.abs(Number(it)), 0)
    // MariaDB rounds a mean of decimals four places past their own.
    this.tolerance = size * 1e-13 + (type === 'decimal' ? 1e-6 : 0)
    this.value = Number(value)
    this.type = type
  }
}

export const addsExactly = (values) =>
  values.every((it) => typeof it === 'number' && Number.isInteger(it * 4) && Math.abs(it) < 2 ** 40)

export function totalOf(total, all) {
  const values = all.filter((value) => value !== null)
  if (total === '_count') return values.length
  if (values.length === 0) return null
  if (total === '_min' || total === '_max') {
    return values.toSorted(compare).at(total === '_min' ? 0 : -1)
  }
  const type = typeOf(values[0])
  const sum = values.reduce((a, b) => (type === 'decimal' ? a.plus(b) : a + b))
  if (total === '_sum' && type === 'bigint') return sum
  const value = total === '_sum' ? Number(sum) : Number(sum) / values.length
  if (!Number.isFinite(value) || addsExactly(values)) return asColumn(() => value)
  return new Near(value, values, type === 'bigint' ? 'number' : type)
}

/** Deep equality, of the types too. */
export function matches(actual, expected) {
  if (expected instanceof Near) {
    const distance = Math.abs(Number(actual) - expected.value)
    return actual !== null && typeOf(actual) === expected.type && distance <= expected.tolerance
  }
  if (actual === null || expected === null) return actual === expected
  if (typeOf(actual) !== typeOf(expected)) return false
  if (typeOf(expected) !== 'object') return compare(actual, expected) === 0 && actual === actual
  const keys = Object.keys(expected)
  return (
    keys.length === Object.keys(actual).length &&
    keys.every((key) => matches(actual[key], expected[key]))
  )
}
