import type { Predicate } from '../predicates/predicate.js'
import type { DynamicType } from '../ir/filter.js'
import { requireFunction } from '../ir/attachment.js'
import {
  ELASTICSEARCH,
  toElasticsearchQuery,
  type ElasticsearchQuery,
  type Mapping,
} from '../targets/elasticsearch/elasticsearch.js'
import { documentQuery } from './documents.js'
import type { FieldEvidence, Store } from './infer-types.js'
import { checkOptions, invalidOption, type DocumentOptions } from './options.js'

export interface ElasticsearchOptions extends DocumentOptions, Mapping {
  /** What a field with no value is to the predicate. By default the one that it tests for, or null. */
  readonly absent?: 'null' | 'undefined' | undefined
}

function absencesOf(
  { path, values, usage, declared }: FieldEvidence,
  absent?: DynamicType,
): DynamicType[] {
  // An index cannot show these missing, so they are there unless the rule or the options doubt it.
  const isTrusted =
    (path.includes('*') || `${values}` === 'array') &&
    !usage?.toleratesNull &&
    typeof declared !== 'object'
  if (isTrusted || (path.at(-1) === '*' && !usage?.absences.size)) return []
  return absent ? [absent] : usage?.absences.size ? [...usage.absences] : ['null']
}

/**
 * An Elasticsearch query for the documents that a predicate holds for. Text must be mapped as
 * `keyword`, and lists of objects as `nested`.
 *
 * @example
 * const query = toElasticsearch((u: User) => u.name === 'Ada', { fields: { name: 'name.keyword' } })
 * await client.search({ index: 'users', query }) // { term: { 'name.keyword': 'Ada' } }
 */
export function toElasticsearch<Row>(
  predicate: Predicate<Row>,
  options: ElasticsearchOptions = {},
): ElasticsearchQuery {
  requireFunction('toElasticsearch', predicate)
  checkOptions(options, ['fields', 'convert', 'absent'])
  const { absent, fields = {}, convert = String } = options
  if (
    !['null', 'undefined', undefined].includes(absent) ||
    Object(fields) !== fields ||
    typeof convert !== 'function'
  ) {
    throw invalidOption(
      'The options are not valid.',
      "fields is an object or a function, convert is a function, and absent is 'null' or 'undefined'.",
    )
  }
  const store: Store = {
    name: ELASTICSEARCH,
    mixesTypes: false,
    absences: (field) => absencesOf(field, absent),
  }
  return documentQuery(predicate, options, store, (filter, ownTypes) =>
    toElasticsearchQuery(filter, ownTypes, options),
  )
}
