import { expand } from '../expand/expand.js'
import type { AnyFunction } from '../ir/attachment.js'
import { metered } from '../ir/budget.js'
import type { Filter } from '../ir/filter.js'
import { STORED } from '../ir/view.js'
import { normalize } from '../normalize/normalize.js'
import { SQL_ONLY } from '../normalize/sql-only.js'
import type { OwnTypes } from '../targets/documents/types.js'
import { inferTypes, type Store } from './infer-types.js'
import type { DocumentOptions } from './options.js'
import { usageOf } from './usage.js'

/**
 * A predicate as a query on documents, for `toMongo` and `toElasticsearch`. With no schema to go
 * by, a field has the types that the rule uses it as:
 *
 *     (u) => u.age > 18 && u.tags.some(…)   shows that age is a number and tags is a list
 */
export function documentQuery<Query>(
  predicate: AnyFunction,
  options: DocumentOptions,
  store: Store,
  write: (filter: Filter, ownTypes: OwnTypes) => Query,
): Query {
  const condition = expand(predicate)
  return metered(condition, () => {
    const usages = usageOf(condition, store.name)
    const shape = inferTypes(usages, options, store)
    const filter = normalize(condition, shape, { view: STORED, sql: SQL_ONLY })
    return write(filter, shape.ownTypes)
  })
}
