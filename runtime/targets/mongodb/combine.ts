import { charge } from '../../ir/budget.js'

/** A query in which every field has an object of operators, even for equality. */
export type Query = Record<string, unknown>
export type Operators = Record<string, unknown>

/** No document matches a list with nothing in it. */
const NO_DOCUMENT: Query = { _id: { $in: [] } }

/** One object of operators that holds where both do, if there is one. */
function joined(a: Operators, b: Operators): Operators | undefined {
  const excluded = (operators: Operators): unknown[] | undefined =>
    '$ne' in operators ? [operators.$ne] : (operators.$nin as unknown[] | undefined)
  const [notA, notB] = [excluded(a), excluded(b)]
  if (notA && notB && Object.keys(a).length + Object.keys(b).length === 2) {
    charge(notA.length + notB.length)
    return { $nin: [...new Set([...notA, ...notB])] }
  }
  return Object.keys(b).some((name) => name in a) ? undefined : { ...a, ...b }
}

export function and(queries: readonly Query[]): Query {
  const result: Query = {}
  const others: Query[] = []
  for (const query of queries) {
    for (const [key, value] of Object.entries(query)) {
      charge(key === '$and' ? (value as Query[]).length : 2)
      if (key === '$and') for (const each of value as Query[]) others.push(each)
      else if (!Object.hasOwn(result, key)) result[key] = value
      else {
        const both = !key.startsWith('$') && joined(result[key] as Operators, value as Operators)
        if (both) result[key] = both
        else others.push({ [key]: value })
      }
    }
  }
  return others.length > 0 ? { ...result, $and: others } : result
}

export function or(queries: readonly Query[]): Query {
  const parts = queries.flatMap((query) =>
    `${Object.keys(query)}` === '$or' ? (query.$or as Query[]) : [query],
  )
  if (parts.some((part) => Object.keys(part).length === 0)) return {}
  return parts.length > 1 ? { $or: parts } : (parts[0] ?? NO_DOCUMENT)
}

const OPPOSITES: Record<string, string> = { $eq: '$ne', $ne: '$eq', $in: '$nin', $nin: '$in' }

/** The query for exactly the other documents. */
export function not(query: Query): Query {
  const [entry, ...others] = Object.entries(query)
  charge(2 + others.length)
  if (!entry || query === NO_DOCUMENT) return entry ? {} : NO_DOCUMENT
  const [field, value] = entry
  if (others.length > 0 || (field.startsWith('$') && field !== '$or')) return { $nor: [query] }
  if (field === '$or') return and((value as Query[]).map(not))
  const operators = Object.entries(value as Operators)
  const [name, operand] = operators[0] as [string, unknown]
  if (operators.length > 1) {
    // Older servers refuse a `$not` inside a `$not`.
    if (!('$not' in (value as Operators))) return { [field]: { $not: value } }
    return or(operators.map(([each, its]) => not({ [field]: { [each]: its } })))
  }
  if (name === '$not') return { [field]: operand }
  if (name === '$exists') return { [field]: { $exists: !operand } }
  return { [field]: OPPOSITES[name] ? { [OPPOSITES[name]]: operand } : { $not: value } }
}

/** A copy that shares nothing, with `{ a: 1 }` for `{ a: { $eq: 1 } }`. */
export function finished(query: Query): Query {
  return mapValues(query, (key, value) => {
    if (key.startsWith('$')) return key === '$expr' ? value : (value as Query[]).map(finished)
    const operators = value as Operators
    return `${Object.keys(operators)}` === '$eq' ? operators.$eq : finishedOperators(operators)
  })
}

function finishedOperators(operators: Operators): Operators {
  return mapValues(operators, (name, operand) => {
    if (name === '$not') return finishedOperators(operand as Operators)
    const isQuery =
      name === '$elemMatch' &&
      Object.keys(operand as Query).some((key) => /^([^$]|\$(and|n?or)$)/.test(key))
    return isQuery ? finished(operand as Query) : Array.isArray(operand) ? [...operand] : operand
  })
}

function mapValues(object: Query, map: (key: string, value: unknown) => unknown): Query {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(key, value)]))
}
