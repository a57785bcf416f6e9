import { charge } from '../../ir/budget.js'

export const ELASTICSEARCH = 'Elasticsearch'

export type TermValue = string | number | boolean

type Bounds<Bound> = { gt?: Bound; gte?: Bound; lt?: Bound; lte?: Bound }
type Pattern = Record<string, { value: string; case_insensitive?: boolean }>

/** Fits the `QueryDslQueryContainer` type of the official client. */
export type ElasticsearchQuery =
  | { bool: Clauses }
  | { term: Record<string, TermValue> | Pattern }
  | { terms: Record<string, TermValue[]> }
  | { range: Record<string, Bounds<number> | Bounds<string>> }
  | { exists: { field: string } }
  | { prefix: Pattern }
  | { wildcard: Pattern }
  | { nested: { path: string; query: ElasticsearchQuery } }
  | { match_all: Record<string, never> }
  | { match_none: Record<string, never> }

type Query = ElasticsearchQuery

interface Clauses {
  filter?: Query[]
  must_not?: Query[]
  should?: Query[]
  minimum_should_match?: number
}

export function constant(value: boolean): Query {
  return value ? { match_all: {} } : { match_none: {} }
}

/** Adds a range to another on the same field, if their bounds are on different sides. */
function mergeRange(queries: Query[], query: Query): boolean {
  if (!('range' in query)) return false
  const [[field, bounds]] = Object.entries(query.range) as [[string, object]]
  const sides = (each: object): string[] => Object.keys(each).map((name) => name.charAt(0))
  charge(queries.length / 2)
  const index = queries.findIndex((other) => {
    const its = 'range' in other && other.range[field]
    return its && !sides(its).some((side) => sides(bounds).includes(side))
  })
  const other = queries[index]
  if (!other || !('range' in other)) return false
  queries[index] = { range: { [field]: { ...other.range[field], ...bounds } } }
  return true
}

/** Drops each test that a field exists where another query can match only if it does. */
function withoutNeedlessExists(queries: readonly Query[]): Query[] {
  const present = new Set<string>()
  for (const query of queries) {
    const [[kind, body]] = Object.entries(query) as [[string, object]]
    if (/^(terms?|range|prefix|wildcard)$/.test(kind))
      for (const field of Object.keys(body)) present.add(field)
  }
  return queries.filter((query) => {
    if (!('exists' in query)) return true
    const isNeeded = !present.has(query.exists.field)
    present.add(query.exists.field)
    return isNeeded
  })
}

export function and(queries: readonly Query[]): Query {
  let filter: Query[] = []
  const excluded: Query[] = []
  for (const query of queries) {
    if ('match_none' in query) return query
    const isAnd = 'bool' in query && !query.bool.should
    for (const part of isAnd ? (query.bool.must_not ?? []) : []) excluded.push(part)
    for (const part of isAnd ? (query.bool.filter ?? []) : 'match_all' in query ? [] : [query]) {
      if (!mergeRange(filter, part)) filter.push(part)
    }
  }
  charge(filter.length + excluded.length)
  if (filter.some((query) => 'exists' in query)) filter = withoutNeedlessExists(filter)
  if (excluded.length === 0)
    return filter.length > 1 ? { bool: { filter } } : (filter[0] ?? constant(true))
  return { bool: { ...(filter.length > 0 && { filter }), must_not: excluded } }
}

export function or(queries: readonly Query[]): Query {
  if (queries.some((query) => 'match_all' in query)) return constant(true)
  const should = queries.flatMap((query) =>
    'match_none' in query ? [] : ('bool' in query && query.bool.should) || query,
  )
  return should.length > 1
    ? { bool: { should, minimum_should_match: 1 } }
    : (should[0] ?? constant(false))
}

export function not(query: Query): Query {
  if ('match_all' in query || 'match_none' in query) return constant('match_none' in query)
  const { filter, must_not: excluded, should }: Clauses = 'bool' in query ? query.bool : {}
  return excluded && !filter ? or(excluded) : { bool: { must_not: should ?? [query] } }
}
