import { literal } from './columns.js'
import { drawColumns } from './data.js'
import { drawRow, object } from './filter.js'

/** A number that no row has as its serial or in its id. */
export function freshNumber(scene) {
  return (scene.lastNumber += 1)
}

/**
 * The `data` that creates a row, connected to the rows that it requires. `except` is a relation that
 * the caller sets, and `extra` is more `key: value` text.
 */
export function newRow(scene, model, { except, extra, like } = {}) {
  const serial = freshNumber(scene)
  const { orgId = 1, id = model.id.valueOf(serial) } = like ?? {}
  const foreignKeys = model.relations.filter(({ fields }) => fields)
  const values = { serial, id, ...drawColumns(scene.g, model) }
  const connect = (relation) =>
    `${relation.name}: { connect: { serial: ${drawRow(scene, relation.target).serial} } }`

  // Prisma takes a column that is part of a foreign key only through its relation.
  const givesOrg = foreignKeys.filter(({ fields }) => fields[0] === 'orgId')
  if (givesOrg.length === 0) values.orgId = orgId
  const required = foreignKeys.filter((it) => !it.optional || givesOrg.includes(it))
  return object(
    ...Object.entries(values).map(([name, value]) => `${name}: ${literal(value)}`),
    ...required.filter((relation) => relation !== except).map(connect),
    extra,
  )
}
