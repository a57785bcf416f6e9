import { ExpressionifyError } from '../../ir/error.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import { narrowed, type Args } from '../call/objects.js'
import { selecting } from '../call/selection.js'
import { changed, mapSites, takesUniqueKey } from '../call/site.js'
import type { Data, Place, Selection, Site, Writes } from '../call/site.js'
import { CALLS, isUpsert, NESTED, SELECTED } from '../operations.js'
import type { Settings } from '../settings.js'
import { changesAt, onlyRowsOf } from './changes.js'
import { filtersFor, isCumulative, mixesKeys, partsOfUnique, repeatsRows } from './keys.js'
import { isAffected } from './reads.js'

/** Gives the row of a `findUnique`, if there is one. The questions do not depend on the answers. */
type Ask = (question: Site) => unknown

/** A write in which each predicate that Prisma would not honour is replaced by its answer. */
export function withAnswers(settings: Settings, call: Site, bindLimit: number, ask: Ask): Site {
  const isAtRisk = (place: Place): boolean => {
    const { model, where, holdsPredicate, operation } = place.site
    if (!holdsPredicate || operation.reads) return false
    return isAffected(settings, model, where, changesAt(place)) || isMishandled(settings, place)
  }

  /** The conditions that the write leaves alone still guard it. */
  const byUniqueKey = (place: Place): Site => {
    const { model, where } = place.site
    const [key, conditions] = partsOfUnique(model, where!)
    const steady = conditions.filter((part) => !isAffected(settings, model, part, changesAt(place)))
    const row = ask({ model, operation: CALLS.findUnique, where, selection: selecting(model.key) })
    return changed(place.site, {
      where: narrowed(key, row ? steady : [constantWhere(model, false), ...steady]),
    })
  }

  const toOne = (place: Place, writes: Writes): Writes[] => {
    const { site } = place
    const { model, operation } = site
    const only = (item: Site): Writes[] => [{ ...writes, operation: item.operation, items: [item] }]
    if (askAbout(place, site.where, selecting(model.key), ask)) {
      return only(changed(site, { where: undefined, holdsPredicate: false }))
    }
    // Prisma would put an upsert's filter on the parent too, and so not link the new row.
    if (isUpsert(operation))
      return only({ model, operation: NESTED.create, relation: site.relation, create: site.create })
    if (operation === NESTED.disconnect) return []
    return only(changed(site, { where: constantWhere(model, false), holdsPredicate: false }))
  }

  /** An `updateMany` or `deleteMany` that composite keys would derail, as several safe ones. */
  const byKeys = (site: Site, parent: Place): Site[] => {
    const { model, relation, where } = site
    const repeats = repeatsRows(site) && isCumulative(site.update)
    if (!site.holdsPredicate || !(repeats || mixesKeys(site))) return [site]
    const found = askAbout(parent, {}, including(site, selecting(model.key), where), ask)
    const rows = (found?.[relation!.name] ?? []) as Args[]
    return filtersFor(model, rows, bindLimit).map((where) => changed(site, { where }))
  }

  const inData = (data: Data, parent: Place): Data => ({
    columns: data.columns,
    writes: data.writes.flatMap((writes): Writes[] => {
      const [site] = writes.items
      if (writes.operation.finds === 'many') {
        const items = writes.items.flatMap((item) => byKeys(item, parent))
        return [{ ...writes, items, isList: writes.isList || items.length !== 1 }]
      }
      if (!site || takesUniqueKey(site)) return [writes]
      const place = { site, parent, data, writes }
      return isAtRisk(place) ? toOne(place, writes) : [writes]
    }),
  })

  return mapSites(call, (place) => {
    const site = takesUniqueKey(place.site) && isAtRisk(place) ? byUniqueKey(place) : place.site
    return site.update ? changed(site, { update: inData(site.update, place) }) : site
  })
}

/** Prisma's faults with the filter of a to-one write, from the side that holds the foreign key. */
function isMishandled(settings: Settings, { site, parent }: Place): boolean {
  const { model, operation, relation, where } = site
  if (relation?.link.kind !== 'keys' || !relation.link.holdsForeignKey) return false
  if (operation !== NESTED.disconnect) return isUpsert(operation)
  // It leaves the filter out unless the relation is one-to-one.
  if (!relation.opposite || relation.opposite.list) return true
  // Then it is a subquery of the parent's UPDATE, which on MariaDB cannot read the parent's table.
  const owner = parent!.site.model
  return (
    model.schema.provider === 'mysql' &&
    (model === owner || isAffected(settings, model, where, onlyRowsOf(owner)))
  )
}

/** A selection of only the site's relation. */
function including({ model, relation }: Site, selection: Selection, where?: Args): Selection {
  const site = { model, operation: SELECTED.include, relation, where, selection }
  return { isExplicit: true, picks: [{ kind: 'relation', name: relation!.name, site }] }
}

/** Fetches a site's row if it passes `where`, from the nearest row above that has a unique key. */
function askAbout(
  place: Place,
  where: Args | undefined,
  selection: Selection,
  ask: Ask,
): Args | undefined {
  const path: string[] = []
  for (; !takesUniqueKey(place.site); place = place.parent!) {
    const { site, data, writes } = place
    const beside = data!.writes.filter((it) => it.relation === writes!.relation)
    if (beside.length > 1) throw amongOtherWrites(place)
    const { name } = site.relation!
    path.unshift(name)
    where = { [name]: { is: where } }
    selection = including(site, selection)
  }
  const { model } = place.site
  const [key] = partsOfUnique(model, place.site.where!)
  const top = ask({ model, operation: CALLS.findUnique, where: narrowed(key, [where]), selection })
  return path.reduce((row, name) => row?.[name] as Args | undefined, top as Args | undefined)
}

function amongOtherWrites({ site, parent }: Place): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `This predicate is about the row at ${parent!.site.model.name}.${site.relation!.name}, which another write in the same call may replace first.`,
    'Make the writes to that relation in separate calls, in one interactive transaction.',
  )
}
