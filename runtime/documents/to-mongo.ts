import type { Predicate } from '../expand/predicate.js'
import { requireFunction } from '../ir/attachment.js'
import { checkOptions, type DocumentOptions } from './options.js'
import { documentFilter, type Store } from './documents.js'
import { finished, type Query } from '../targets/mongodb/combine.js'
import { MONGODB } from '../targets/mongodb/pattern.js'
import { queryOf } from '../targets/mongodb/query.js'

/** Fits the `Filter` type of the official driver, for any collection. */
export interface MongoFilter {
  $and?: MongoFilter[]
  $or?: MongoFilter[]
  $nor?: MongoFilter[]
  [field: string]: unknown
}

const STORE: Store = {
  name: MONGODB,
  mixesTypes: true,
  absences({ path, usage, declared }) {
    if (path.at(-1) !== '*') return ['null', 'undefined']
    return usage?.toleratesNull || declared ? ['null'] : []
  },
}

/**
 * A MongoDB filter for the documents that a predicate holds for. Relations are embedded documents.
 * A field is taken to have the type that the rule uses it as, or to be null or missing.
 *
 * @example
 * await users.find(toMongo((u: User) => u.score > 5)).toArray() // { score: { $gt: 5 } }
 */
export function toMongo<Row>(
  predicate: Predicate<Row>,
  options: DocumentOptions = {},
): MongoFilter {
  requireFunction('toMongo', predicate)
  checkOptions(options, [])
  const [filter] = documentFilter(predicate, options, STORE)
  return finished(queryOf(filter) as Query)
}
