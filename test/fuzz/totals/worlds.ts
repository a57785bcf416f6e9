import { openDatabase, providerOf } from '../../support/databases.js'
import { openSchema } from '../../support/custom-schema.js'
import { chooser, randomFrom } from '../calls/draw/choices.js'
import { drawData } from '../calls/draw/data.js'
import { schemaOptions } from '../calls/draw/schema-text.js'
import { drawSchema } from '../calls/draw/schema.js'
import { linkRows } from '../calls/oracle/rows.js'
import { copiesDdl, readRows, readTables, writeData } from '../calls/tables.js'
import { FIELDS } from '../fields.js'
import { fillDatabase } from '../rows.js'
import { widen } from '../updates/columns.js'

// A world is a database with `fields` for the grammar, the `models` on which calls are made, the
// column `id` that numbers their rows, and `fill`, which gives the rows with their relations.

/** The repository's schema, with awkward values. */
export async function openFixedWorld(name) {
  const database = await openDatabase(name, { seed: false })
  return {
    database,
    fields: FIELDS,
    models: ['sample', 'user', 'post'],
    id: 'id',
    cursorOf: (_, { id }) => ({ id }),
    fill: (options) => fillDatabase(database, options),
  }
}

const GRAMMAR_TYPES = {
  Int: 'int',
  String: 'text',
  Boolean: 'bool',
  Kind: 'role',
  DateTime: 'date',
  Float: 'float',
  Decimal: 'decimal',
  BigInt: 'big',
}

/** A drawn schema, with composite keys, mapped names, native types and dangling keys. */
export async function openDrawnWorld(name, seed) {
  const g = chooser(randomFrom(seed))
  const schema = drawSchema(g, providerOf(name))
  widen(g, schema, [])
  const ddl = (derived) => derived + copiesDdl(schema)
  const database = await openSchema(name, { ...schemaOptions(schema), ddl })
  const { client } = database
  const byDelegate = (make) =>
    Object.fromEntries(schema.models.map((model) => [model.delegate, make(model)]))
  const keys = byDelegate(({ key }) => key)
  return {
    database,
    fields: byDelegate(grammarOf),
    models: Object.keys(keys),
    id: 'serial',
    cursorOf(model, row) {
      const values = Object.fromEntries(keys[model].map((field) => [field, row[field]]))
      return keys[model].length > 1 ? { [keys[model].join('_')]: values } : values
    },
    async fill(options) {
      await writeData(client, schema, drawData(chooser(randomFrom(options.seed)), schema, {}))
      const tables = await readTables(client, schema)
      const data = {}
      for (const each of [...schema.models, ...schema.links]) {
        data[each.table] = await readRows(client, each, tables[each.table])
      }
      const rows = linkRows(schema, data)
      return byDelegate((model) => rows[model.name])
    },
  }
}

function grammarOf({ columns, relations }) {
  const fields = {}
  for (const { name, type } of columns) (fields[GRAMMAR_TYPES[type]] ??= []).push(name)
  for (const { name, list, optional, target } of relations) {
    const key = !list && optional ? `${name}?` : name
    ;(fields[list ? 'many' : 'one'] ??= {})[key] = target.delegate
  }
  return fields
}

/** The relations of a model as `[name, target]`. */
export const relationsOf = ({ fields }, model, kind) =>
  Object.entries(fields[model][kind] ?? {}).map(([name, to]) => [name.replace('?', ''), to])

/** A copy of the rows, in which those with a hidden number are missing. */
export function visibleRows(world, tables, hidden) {
  const copies = new Map()
  const isVisible = (model, row) => !world.models.includes(model) || !hidden.includes(row[world.id])
  const copyOf = (model, row) => {
    if (!row || !isVisible(model, row)) return null
    if (copies.has(row)) return copies.get(row)
    const copy = { ...row, _count: {} }
    copies.set(row, copy)
    for (const [name, to] of relationsOf(world, model, 'one')) copy[name] = copyOf(to, row[name])
    for (const [name, to] of relationsOf(world, model, 'many')) {
      copy[name] = listOf(to, row[name])
      copy._count[name] = copy[name].length
    }
    return copy
  }
  const listOf = (model, rows) => rows.flatMap((row) => copyOf(model, row) ?? [])
  return Object.fromEntries(world.models.map((model) => [model, listOf(model, tables[model])]))
}
