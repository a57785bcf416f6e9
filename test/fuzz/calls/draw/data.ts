const VARIED_ROWS = 8
/** More rows than SQLite binds in a statement. */
export const LARGE_TABLE = 1100
const BLOCK = 275
const MISSING_ID = 9999

/**
 * Rows for every table, by its name. A large table goes on after its varied rows with blocks of
 * rows that are alike, so that the oracle can name any set of them by a few ranges.
 */
export function drawData(g, schema, { large }) {
  const data = {}
  for (const model of schema.models) {
    const rows = (data[model.table] = [])
    for (let serial = 1; serial <= VARIED_ROWS; serial++) {
      rows.push(variedRow(g, schema, model, serial, data))
    }
    if (large) addBlocks(g, model, rows)
  }
  for (const link of schema.links) data[link.table] = drawLinks(g, link, data)
  return data
}

export function drawColumns(g, model) {
  const value = ({ values, optional }) => (optional && g.chance(0.3) ? null : g.pick(values))
  const entries = model.columns.map((column) => [column.name, value(column)])
  return { tier: g.pick([1, 1, 1, 2]), ...Object.fromEntries(entries) }
}

const foreignKeysOf = (model) => model.relations.filter(({ fields }) => fields)

function pointAt(row, { fields, target }, parent) {
  for (const [at, field] of fields.entries()) row[field] = parent[target.key[at]]
}

function variedRow(g, schema, model, serial, data) {
  // Under a composite key, both tenants use the same ids.
  const id = model.id.valueOf(model.key.length > 1 ? Math.ceil(serial / 2) : serial)
  const row = { serial, orgId: 1 + (serial % 2), id, ...drawColumns(g, model) }

  for (const relation of foreignKeysOf(model)) {
    const { target, fields, own, optional, oneToOne } = relation
    const isTaken = (parent) =>
      data[model.table].some((other) =>
        fields.every((field, at) => other[field] === parent[target.key[at]]),
      )
    const parents = [
      ...data[target.table].slice(0, VARIED_ROWS),
      ...(target === model ? [row] : []),
    ]
      .filter((parent) => fields[0] !== 'orgId' || parent.orgId === row.orgId)
      .filter((parent) => !oneToOne || !isTaken(parent))
    pointAt(row, relation, g.pick(parents))

    if (optional && g.chance(0.35)) {
      // A key of two optional columns may lack either or both.
      for (const field of g.pick([own, own.slice(0, 1), own.slice(-1)])) row[field] = null
    } else if (schema.relationMode === 'prisma' && g.chance(optional ? 0.3 : 0.1)) {
      row[own.at(-1)] = target.id.valueOf(MISSING_ID + serial)
    }
  }
  return row
}

function addBlocks(g, model, rows) {
  let columns
  for (let serial = VARIED_ROWS + 1; serial <= LARGE_TABLE; serial++) {
    if (!columns || serial % BLOCK === 1) columns = drawColumns(g, model)
    const row = { serial, orgId: 1, id: model.id.valueOf(serial), ...columns }
    for (const relation of foreignKeysOf(model)) {
      const { target, own, optional } = relation
      pointAt(row, relation, { orgId: 1, id: target.id.valueOf(serial) })
      const isAlone = target === model || (optional && serial > LARGE_TABLE - 50)
      if (isAlone) for (const field of own) row[field] = null
    }
    rows.push(row)
  }
}

function drawLinks(g, { a, b }, data) {
  return data[a.table].flatMap((left, at) => {
    const varied = data[b.table].slice(0, VARIED_ROWS)
    const rights = at < VARIED_ROWS ? varied.filter(() => g.chance(0.2)) : [data[b.table][at]]
    return rights.map((right) => ({ A: left.id, B: right.id }))
  })
}
