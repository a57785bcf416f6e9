import type { AnyFunction } from '../ir/attachment.js'
import type { Filter } from '../ir/filter.js'
import type { Model } from '../ir/model.js'
import type { Options } from '../normalize/cases/context.js'
import { filterIn, prepare } from '../normalize/reuse/reuse.js'
import type { Target, Where } from '../targets/prisma/target.js'
import { toPrismaWhere } from '../targets/prisma/where.js'
import { CAN_EMBED, EXACT, keptWhere, REVERSED } from './kept-where.js'

/** A predicate with its captured values as they were at one moment. Neither method runs it again. */
export interface Translation {
  /** `normalize(expand(predicate), model, options)`. */
  filter(): Filter
  /** A new `toPrismaWhere(filter(), target)`, or nothing if every row passes. */
  where(target: Target): Where | undefined
}

/** Runs a predicate once. For one in frequent use, `where(target)` is faster than writing `filter()`. */
export function translationOf(predicate: AnyFunction, model: Model, options: Options): Translation {
  const prepared = prepare(predicate, model, options)
  return {
    filter: () => filterIn(prepared),
    where(target) {
      const fixed = prepared.plan ? prepared.plan.filter.whole : prepared.filter
      if (fixed?.kind === 'constant' && fixed.value) return undefined
      const manner =
        (target.text === 'exact' ? EXACT : 0) |
        (target.reversed ? REVERSED : 0) |
        (target.embed ? CAN_EMBED : 0)
      const kept = !target.notes && keptWhere(prepared, manner, target.statement ?? { bound: 0 })
      return kept || toPrismaWhere(filterIn(prepared), target)
    },
  }
}
