import type { Filter } from '../../ir/filter.js'
import type { OwnTypes } from '../documents/types.js'
import type { ElasticsearchQuery } from './combine.js'
import type { Mapping } from './mapping.js'
import { queryOf } from './query.js'

export { ELASTICSEARCH, type ElasticsearchQuery } from './combine.js'
export type { Mapping } from './mapping.js'

/**
 * Writes a filter for Elasticsearch:
 *
 *     score > 5 and score <= 9   becomes   { range: { score: { gt: 5, lte: 9 } } }
 *
 * 1. `query.ts` goes through the filter, and refuses what an index cannot show.
 * 2. `mapping.ts` gives each field and value as the index holds it.
 * 3. `terms.ts` writes the tests of one field.
 * 4. `combine.ts` joins them in `bool` queries.
 */
export function toElasticsearchQuery(
  filter: Filter,
  ownTypes: OwnTypes,
  mapping: Mapping,
): ElasticsearchQuery {
  return queryOf(filter, { row: undefined, path: [], ownTypes, mapping })
}
