import { charge } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type { Literal, Test } from '../../ir/filter.js'
import { membershipOf } from '../../ir/filters/states.js'
import { cannotState } from '../documents/errors.js'
import { comparable, searchOf, spellings, type Search } from '../documents/text.js'
import { ELASTICSEARCH, or, type ElasticsearchQuery as Query } from './combine.js'
import type { IndexField } from './mapping.js'

/** The default of `index.max_terms_count`. */
const MAX_TERMS = 65_536
const MAX_SPELLINGS = 64

function searchFor(field: string, search: Search, origin: Origin | undefined): Query {
  const { lowers, atStart, atEnd } = search
  const texts = search.texts.flatMap((text) =>
    spellings(ELASTICSEARCH, text, search, origin).reduce(
      (starts, letters) => {
        // `case_insensitive` covers ASCII, and each other capital needs a query of its own.
        const others = lowers ? letters.filter((letter) => !/[A-Z]/.test(letter)) : letters
        charge(starts.length * others.length)
        if (starts.length * others.length <= MAX_SPELLINGS)
          return starts.flatMap((start) => others.map((letter) => start + letter))
        throw cannotState(
          ELASTICSEARCH,
          'toLowerCase() beside this many letters outside ASCII',
          'Index a lower-case copy of the field.',
          origin,
        )
      },
      [''],
    ),
  )
  return or(
    texts.map((text): Query => {
      const value = atStart ? text : `*${text.replace(/[\\*?]/g, '\\$&')}${atEnd ? '' : '*'}`
      const body = { [field]: { value, ...(lowers && { case_insensitive: true }) } }
      return !atStart ? { wildcard: body } : atEnd ? { term: body } : { prefix: body }
    }),
  )
}

/** The query for a field that has a value which passes a test, or with `negated` which fails it. */
export function termQuery(
  { name, convert }: IndexField,
  test: Test,
): { query: Query; negated: boolean } | undefined {
  const { origin } = test
  const search = searchOf(test)
  if (search) return { query: searchFor(name, search, origin), negated: search.negated }
  const list = membershipOf(test)
  if (list) {
    const values = list.values.map((value) =>
      convert(comparable(ELASTICSEARCH, value, false, origin)),
    )
    const queries: Query[] = []
    for (let start = 0; start < values.length; start += MAX_TERMS) {
      const chunk = values.slice(start, start + MAX_TERMS)
      queries.push(
        chunk.length > 1 ? { terms: { [name]: chunk } } : { term: { [name]: chunk[0]! } },
      )
    }
    return { query: or(queries), negated: list.negated }
  }
  if (test.kind !== 'compare' || test.right.kind !== 'value') return undefined
  const bound = convert(comparable(ELASTICSEARCH, test.right.value, true, origin))
  return { query: { range: { [name]: { [test.operator]: bound } } }, negated: false }
}

/** The query for a list that has a value other than some: one in a gap between them. */
export function otherThan(
  { name, convert }: IndexField,
  values: readonly Literal[],
  origin?: Origin,
): Query {
  if (typeof values[0] === 'boolean') {
    const others = [true, false].filter((value) => !values.includes(value))
    return or(others.map((value) => ({ term: { [name]: convert(value) } })))
  }
  charge(8 * values.length)
  const bounds = values
    .toSorted((a, b) => (a < b ? -1 : 1))
    .map((value) => convert(comparable(ELASTICSEARCH, value, true, origin)) as number)
  return or(
    [...bounds, undefined].map((lt, index) => ({
      range: {
        [name]: { ...(index > 0 && { gt: bounds[index - 1] }), ...(lt !== undefined && { lt }) },
      },
    })),
  )
}
