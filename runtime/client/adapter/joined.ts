import type { Filter, Row } from '../../ir/filter.js'
import type { Field, Model } from '../../ir/model.js'
import { isJson } from '../../schema/relations.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import { nodesIn } from '../../targets/prisma/nodes.js'
import { tagged, type Where } from '../../targets/prisma/target.js'

/** Prisma filters a joined relation in a derived table, with only the columns that the filter names. */
export function forJoin(marker: Where, filter: Filter, row: Row): Where {
  const named = [...columnsRead(filter, row)].map(mention)
  return { OR: [marker, { AND: [constantWhere(row.model!, false), ...named] }] }
}

function columnsRead(filter: Filter, row: Row): Set<Field> {
  const model = row.model as Model
  const names = nodesIn(filter).flatMap((node) => {
    const field = node.kind === 'column' && node.row.id === row.id && node.fields[0]
    if (!field) return []
    if (field.kind !== 'relation') return [field.name]
    return field.link.kind === 'keys' ? field.link.own : model.key
  })
  return new Set(names.flatMap((name) => model.fields.get(name) ?? []))
}

/** Any condition that Prisma takes for the field. */
function mention(field: Field): Where {
  const type = field.kind === 'scalar' && field.type
  if (field.list) return { [field.name]: { isEmpty: true } }
  if (isJson(field)) return { [field.name]: { equals: tagged('Enum', 'DbNull') } }
  return { [field.name]: type === 'Boolean' ? true : { in: [] } }
}
