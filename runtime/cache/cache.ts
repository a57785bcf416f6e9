// The cache of rules in frequent use. Its only export gives what the pipeline gives, and for a
// function that has run a few times it repeats only the work that depends on captured values:
//
//     (u) => u.age >= min   is stored as   read min; check that an Int holds it; { age: { gte: □ } }
//
// 1. `condition/` stands for `expand`. It reads the captured values, and gives a template for them.
// 2. `filter/` stands for `normalize`. It checks the values, and gives the template of a filter.
// 3. `where.ts` stands for the Prisma target in the same way.
//
// Each learns by a rehearsal: it runs the real stage on the decoys of `decoy.ts`, and listens through
// `hooks.ts`. Where nothing that it has learnt fits a call, it runs the real stage on the real values.

import type { AnyFunction } from '../ir/attachment.js'
import type { Filter } from '../ir/filter.js'
import type { Model } from '../ir/model.js'
import type { Options } from '../normalize/cases/context.js'
import { normalize } from '../normalize/normalize.js'
import type { Target, Where } from '../targets/prisma/target.js'
import { toPrismaWhere } from '../targets/prisma/where.js'
import { expandOrReplay } from './condition/condition.js'
import { normalizeOrReplay } from './filter/filter.js'
import { fill } from './template.js'
import { writeOrReplay } from './where.js'

/** A predicate with its captured values as they were at one moment. Neither method runs it again. */
export interface Translation {
  readonly passesAll: boolean
  /** `normalize(expand(predicate), model, options)`. */
  filter(): Filter
  /** A new `toPrismaWhere(filter(), target)`, or nothing if every row passes. */
  where(target: Target): Where | undefined
}

/** Runs a predicate once. For one in frequent use, `where(target)` is faster than writing `filter()`. */
export function translationOf(predicate: AnyFunction, model: Model, options: Options): Translation {
  const condition = expandOrReplay(predicate)
  if (!('cached' in condition)) return plainTranslation(normalize(condition, model, options))
  const { cached, values } = condition
  const filter = normalizeOrReplay(cached, values, model, options)
  if (!('template' in filter)) return plainTranslation(filter)
  const { template } = filter
  if (template.constant?.kind === 'constant') return plainTranslation(template.constant)
  return {
    passesAll: false,
    filter: () => fill(template, values),
    where: (target) => writeOrReplay(template, filter.wheres, values, target),
  }
}

function plainTranslation(filter: Filter): Translation {
  const passesAll = filter.kind === 'constant' && filter.value
  return {
    passesAll,
    filter: () => filter,
    where: (target) => (passesAll ? undefined : toPrismaWhere(filter, target)),
  }
}
