import { isUpsert } from '../operations.js'
import type { Args } from './objects.js'
import type { Data, Selection, Site } from './site.js'

/** The arguments for Prisma, built from a site alone. */
export function writeCall(site: Site): Args {
  const { operation, where, having, cursor, selection, rows, create, update } = site
  const args: Args = where ? { where } : {}
  if (having) args.having = having
  if (cursor) args.cursor = cursor
  if (rows) args.data = rows
  if (create) args[operation.finds ? 'create' : 'data'] = writeData(create)
  if (update) args[isUpsert(operation) ? 'update' : 'data'] = writeData(update)
  if (selection) addSelection(args, selection)
  return Object.assign(args, site.options)
}

function addSelection(args: Args, { isExplicit, picks }: Selection): void {
  const related = isExplicit ? 'select' : 'include'
  const under = (key: string): Args => (args[key] ??= {}) as Args
  if (isExplicit) under('select')
  for (const pick of picks) {
    switch (pick.kind) {
      case 'column':
        under(isExplicit ? 'select' : 'omit')[pick.name] = pick.isReturned === isExplicit
        break
      case 'relation':
        under(related)[pick.name] = writePick(pick.site)
        break
      case 'counts': {
        const counts = pick.sites.map((site) => [site.relation!.name, writePick(site)])
        under(related)[pick.name] = { select: Object.fromEntries(counts) }
        break
      }
      case 'other':
        under(pick.under)[pick.name] = pick.value
    }
  }
}

function writePick(site: Site): unknown {
  const args = writeCall(site)
  return Object.keys(args).length > 0 ? args : true
}

function writeData({ columns, writes }: Data): Args {
  const data = { ...columns }
  for (const { relation, operation, items, isList } of writes) {
    const written = items.map(writeNested)
    const beside = data[relation.name] as Args | undefined
    data[relation.name] = { ...beside, [operation.name]: isList ? written : written[0] }
  }
  return data
}

function writeNested(site: Site): unknown {
  const { takes } = site.operation
  if (takes === 'filter') return site.where ?? true
  const args = writeCall(site)
  // With a field named `data`, only the long form has one meaning.
  return takes === 'data' || (site.isBare && !site.model.fields.has('data')) ? args.data : args
}
