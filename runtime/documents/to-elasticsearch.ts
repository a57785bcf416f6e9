import type { Predicate } from '../expand/predicate.js'
import type { DynamicType, Literal } from '../ir/filter.js'
import { requireFunction } from '../ir/attachment.js'
import { checkOptions, type DocumentOptions } from './options.js'
import { invalidOption } from '../targets/documents/errors.js'
import { documentFilter, type Facts } from './documents.js'
import {
  ELASTICSEARCH,
  type ElasticsearchQuery,
  type TermValue,
} from '../targets/elasticsearch/combine.js'
import { queryOf } from '../targets/elasticsearch/query.js'
import type { Indexed } from '../targets/elasticsearch/terms.js'

export interface ElasticsearchOptions extends DocumentOptions {
  /** The name in the index of each path that has another: `{ name: 'name.keyword' }`. */
  readonly fields?:
    Readonly<Record<string, string>> | ((path: string) => string | undefined) | undefined
  /** A value as the index holds it, or undefined for the default. It must keep the order of values. */
  readonly convert?:
    | ((
        value: string | number | bigint | boolean | Date,
        path: string,
      ) => string | number | boolean | undefined)
    | undefined
  /** What a field with no value is to the predicate. By default the one that it tests for, or null. */
  readonly absent?: 'null' | 'undefined' | undefined
}

function indexedAt(
  { fields = {}, convert }: ElasticsearchOptions,
  keys: readonly string[],
): Indexed {
  const path = keys.join('.')
  const mapped =
    typeof fields === 'function'
      ? fields(path)
      : Object.hasOwn(fields, path)
        ? fields[path]
        : undefined
  const holder = keys.length > 1 ? `${indexedAt({ fields }, keys.slice(0, -1)).name}.` : ''
  return {
    name: mapped ?? holder + keys.at(-1),
    convert: (value: Literal): TermValue =>
      convert?.(value, path) ??
      (typeof value === 'object'
        ? value.toISOString()
        : typeof value === 'bigint'
          ? `${value}`
          : value),
  }
}

function absencesOf({ path, values, usage, declared }: Facts, absent?: DynamicType): DynamicType[] {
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
  const [filter, ownTypes] = documentFilter(predicate, options, {
    name: ELASTICSEARCH,
    mixesTypes: false,
    absences: (facts) => absencesOf(facts, absent),
  })
  const indexed = (path: readonly string[]): Indexed =>
    indexedAt(
      options,
      path.filter((key) => key !== '*'),
    )
  return queryOf(filter, { row: undefined, path: [], ownTypes, indexed })
}
