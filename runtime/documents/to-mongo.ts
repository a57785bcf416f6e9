import type { Predicate } from '../predicates/predicate.js'
import { requireFunction } from '../ir/attachment.js'
import { MONGODB, toMongoFilter, type MongoFilter } from '../targets/mongodb/mongodb.js'
import { documentQuery } from './documents.js'
import type { Store } from './infer-types.js'
import { checkOptions, type DocumentOptions } from './options.js'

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
  return documentQuery(predicate, options, STORE, toMongoFilter)
}
