import type { Aggregate } from '../../../ir/filter.js'
import { select } from '../tables/source.js'
import type { Context } from '../template/context.js'
import { ofType } from '../types/number/casts.js'
import { sum } from '../types/number/sum.js'
import { matching } from './items.js'
import { scalar } from './scalar.js'

/** A count or a sum over the items of a list. */
export function aggregate(context: Context, total: Aggregate): string {
  const source = matching(context, total)
  if (!total.value) return ofType(context, total.type, select('COUNT(*)', source))

  // A sum that read only outer rows would be taken for an aggregate of the outer query.
  const term = `CASE WHEN ${source.anchor} = ${source.anchor} THEN ${scalar(context, total.value)} END`
  return sum(context, total, term, source)
}
