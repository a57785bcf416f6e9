import { mapSites, type Site } from '../call/site.js'
import { isComputed, notStored } from '../computed/field.js'
import { sqlStepsOf } from '../sql-steps.js'
import type { Translating } from './context.js'
import { translateFilters } from './filter.js'
import { translateOrder } from './ordering.js'

/**
 * A call with every predicate and sort key translated:
 *
 *     { where: { NOT: isAdult }, orderBy: (u) => u.name }
 *     { where: { NOT: { NOT: { OR: [{ age: { lt: 18 } }, { age: null }] } } }, orderBy: [{ name: 'asc' }] }
 *
 * 1. `filter.ts` finds each predicate, and which of its sides the position asks for.
 * 2. `predicate.ts` runs the pipeline on it, within what Prisma takes at that site.
 * 3. `ordering.ts` does the same for sort keys.
 */
export function translateCall(context: Translating, call: Site): Site {
  const translated = mapSites(call, (place) => {
    const { model, options } = place.site
    const name =
      options?.distinct &&
      [options.distinct].flat().find((it) => isComputed(context.settings, model, it))
    if (name) throw notStored(model, name as string, 'distinct')
    const site = translateFilters(context, place)
    return options?.orderBy ? translateOrder(context, site) : site
  })
  return context.sortsRelation
    ? sqlStepsOf(context.settings)!.withoutJoins(context.settings, translated)
    : translated
}
