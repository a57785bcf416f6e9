import { passes } from '../../calls/oracle/filters.js'
import { linkRows } from '../../calls/oracle/rows.js'

/**
 * What the rules say of some data. `rows` are the true rows with their relations followed,
 * `allows(model, rule, row)` runs the plain functions on them, and `visible` is the data without the
 * hidden rows.
 */
export function worldOf(schema, policies, data) {
  const rows = linkRows(schema, data)
  const stored = (model, { serial }) => rows[model.name].find((row) => row.serial === serial)
  const allows = (model, name, row) =>
    policies
      .flatMap((policy) => [policy[model.delegate] ?? {}, policy.$allModels ?? {}])
      .flatMap((rules) => rules[name] ?? (name !== 'read' && rules.write ? rules.write : []))
      .every((rule) => passes(model, rule, stored(model, row)))

  const visible = {}
  for (const model of schema.models) {
    visible[model.table] = data[model.table].filter((row) => allows(model, 'read', row))
  }
  for (const { table, a, b } of schema.links) {
    const has = (model, id) => visible[model.table].some((row) => row.id === id)
    visible[table] = data[table].filter(({ A, B }) => has(a, A) && has(b, B))
  }
  const isHidden = (model, row) => !!row && !allows(model, 'read', row)
  return { rows, stored, allows, isHidden, visible }
}

/** The same data with other values in the hidden rows, as far as that changes no rule's answer. */
export function withOtherHiddenRows(schema, policies, data, drawColumns) {
  const answersIn = ({ visible, allows }) =>
    schema.models
      .flatMap((model) =>
        visible[model.table].map((row) => [
          model.name,
          row.serial,
          ['update', 'delete'].map((name) => allows(model, name, row)),
        ]),
      )
      .join()
  const world = worldOf(schema, policies, data)
  const answers = answersIn(world)
  for (const model of schema.models) {
    for (const [at, row] of data[model.table].entries()) {
      for (let attempt = 0; attempt < 4 && world.isHidden(model, row); attempt++) {
        const table = data[model.table].with(at, { ...row, ...drawColumns(model) })
        const other = { ...data, [model.table]: table }
        if (answersIn(worldOf(schema, policies, other)) !== answers) continue
        data = other
        break
      }
    }
  }
  return data
}
