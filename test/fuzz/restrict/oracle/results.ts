import { isFetchable } from './reads.js'
import { worldOf } from './world.js'

/** The world that a write leaves in these tables, and the rows that the client then sees. */
export function afterWrite({ schema, policies, data, tables: original, rowsSeenIn }, tables) {
  const parsed = (lines) => lines.map((line) => JSON.parse(line))
  const after = {}
  for (const { table } of schema.links) after[table] = parsed(tables[table])
  for (const { table } of schema.models) {
    const oldRows = parsed(original[table])
    // JSON loses the types of dates and decimals, so only the changed columns are taken from it.
    after[table] = parsed(tables[table])
      .map((row) => {
        const isSame = ({ serial }) => serial === row.serial
        const old = oldRows.find(isSame)
        const changed = Object.entries(row).filter(([key, value]) => value !== old?.[key])
        return { ...data[table].find(isSame), ...Object.fromEntries(changed) }
      })
      .sort((left, right) => left.serial - right.serial)
  }
  const world = worldOf(schema, policies, after)
  return { world, rows: rowsSeenIn(world) }
}

/** Whether each required relation that a write fetches is still visible. The written row need not be. */
export function hasRequiredRelations({ world, rows }, { model, args }, result) {
  return [result].flat().every((written) => {
    const stored = world.stored(model, written)
    const related = model.relations.map(({ name, target }) => [
      name,
      rows[target.name].find(({ serial }) => serial === stored[name]?.serial),
    ])
    return isFetchable(model, args, Object.fromEntries(related))
  })
}
