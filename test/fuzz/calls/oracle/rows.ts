/**
 * Fully loaded rows for each model: every relation is followed, to any depth. A relation is worked
 * out from the keys alone, so a key that is partly null or points at no row gives null.
 */
export function linkRows(schema, data) {
  const rows = Object.fromEntries(
    schema.models.map((model) => [model.name, data[model.table].map((row) => ({ ...row }))]),
  )
  const keyOf = (row, fields) => JSON.stringify(fields.map((field) => row[field]))
  const byKey = (model) => new Map(rows[model.name].map((row) => [keyOf(row, model.key), row]))
  const relate = (row, { name, list }, other) => {
    if (list) row[name].push(other)
    else row[name] = other
  }
  const join = (relation, row, other) => {
    if (!row || !other) return
    relate(row, relation, other)
    relate(other, relation.back, row)
  }

  for (const model of schema.models) {
    for (const row of rows[model.name]) {
      for (const { name, list } of model.relations) row[name] = list ? [] : null
    }
  }
  for (const model of schema.models) {
    for (const relation of model.relations) {
      if (relation.fields) {
        const targets = byKey(relation.target)
        for (const row of rows[model.name]) {
          join(relation, row, targets.get(keyOf(row, relation.fields)))
        }
      } else if (relation.column === 'A') {
        const [sources, targets] = [byKey(model), byKey(relation.target)]
        for (const pair of data[relation.link.table]) {
          join(relation, sources.get(keyOf(pair, ['A'])), targets.get(keyOf(pair, ['B'])))
        }
      }
    }
  }
  return rows
}

/** The data as a client's result extensions show it. */
export function asSeenBy(client, schema, data) {
  const seen = { ...data }
  for (const { replaces } of client.extensions.filter((extension) => extension.replaces)) {
    for (const { table } of schema.models) {
      seen[table] = seen[table].map((row) => ({ ...row, ...replaces(row) }))
    }
  }
  return seen
}
