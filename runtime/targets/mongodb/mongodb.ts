import type { Filter } from '../../ir/filter.js'
import { finished, type Query } from './combine.js'
import { queryOf } from './query.js'

export { MONGODB } from './pattern.js'

/** Fits the `Filter` type of the official driver, for any collection. */
export interface MongoFilter {
  $and?: MongoFilter[]
  $or?: MongoFilter[]
  $nor?: MongoFilter[]
  [field: string]: unknown
}

/**
 * Writes a filter for MongoDB:
 *
 *     score > 5 and role = 'ADMIN'   becomes   { score: { $gt: 5 }, role: 'ADMIN' }
 *
 * 1. `query.ts` writes each part in the query language, which an index can serve. `field.ts` has
 *    the tests of one field, and `pattern.ts` the searches of text.
 * 2. `expression.ts` writes what that language cannot state, under `$expr`.
 * 3. `combine.ts` joins the parts, and puts the result in its shortest form.
 */
export function toMongoFilter(filter: Filter): MongoFilter {
  return finished(queryOf(filter) as Query)
}
