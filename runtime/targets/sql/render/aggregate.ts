import type { Aggregate } from '../../../ir/filter.js'
import { select } from '../tables/source.js'
import type { Context } from '../template/context.js'
import { ofType } from '../types/number/casts.js'
import { sum } from '../types/number/sum.js'
import { firstValue } from './first-value.js'
import { matching } from './items.js'
import { scalar } from './scalar.js'
import { summand, summaryOver } from './summary.js'

/** A count, a sum or another summary of the items of a list. */
export function aggregate(context: Context, total: Aggregate): string {
  if (total.order) return firstValue(context, total)
  const source = matching(context, total)
  if (!total.value) return ofType(context, total.type, select('COUNT(*)', source))

  // A sum that read only outer rows would be taken for an aggregate of the outer query.
  const value = total.summary ? summand(context, total) : scalar(context, total.value)
  const term = `CASE WHEN ${source.anchor} = ${source.anchor} THEN ${value} END`
  if (total.summary)
    return ofType(context, total.type, select(summaryOver(total.summary, term), source))
  return sum(context, total, term, source)
}
