import { literal } from './draw/columns.js'
import { columnsOf } from './draw/schema-text.js'

export const PATIENT = { timeout: 600_000, maxWait: 60_000 }

const quoted = ({ provider }, name) => (provider === 'mysql' ? `\`${name}\`` : `"${name}"`)
const tablesOf = ({ models, links }) => [...models, ...links]

function sqlName(schema, { namespace, table }) {
  const parts = [namespace, table].filter(Boolean)
  return parts.map((part) => quoted(schema, part)).join('.')
}

const copyName = (schema, { table }) => quoted(schema, `copy of ${table}`)

/** Every table as sorted lines of text. One raw statement reads them, which no extension changes. */
export async function readTables(db, schema) {
  const toJson = schema.provider === 'postgresql' ? 'json_build_object' : 'json_object'
  const toText = (json) =>
    schema.provider === 'mysql' ? `CAST(${json} AS CHAR)` : `CAST(${json} AS TEXT)`
  const selects = tablesOf(schema).map((each) => {
    const columns = each.columns ? columnsOf(schema, each) : [{ name: 'A' }, { name: 'B' }]
    const pairs = columns.map(({ name, dbName }) => `'${name}', ${quoted(schema, dbName ?? name)}`)
    const line = toText(`${toJson}(${pairs})`)
    return `SELECT '${each.table}' AS source, ${line} AS line FROM ${sqlName(schema, each)}`
  })
  const tables = Object.fromEntries(tablesOf(schema).map(({ table }) => [table, []]))
  for (const { source, line } of await db.$queryRawUnsafe(selects.join(' UNION ALL '))) {
    tables[source].push(line)
  }
  for (const lines of Object.values(tables)) lines.sort()
  return tables
}

/** The rows of a table, with the values that a client gives. `lines` are from `readTables`. */
export async function readRows(client, { delegate }, lines) {
  if (!delegate) return lines.map((line) => JSON.parse(line))
  return client[delegate].findMany({ orderBy: { serial: 'asc' } })
}

/** Replaces the rows of every table, and keeps a copy of them for `restoreData`. */
export async function writeData(client, schema, data) {
  const raw = (sql) => client.$executeRawUnsafe(sql)
  const insert = (each) => {
    const rows = data[each.table]
    if (each.delegate) return client[each.delegate].createMany({ data: rows })
    const values = rows.map(({ A, B }) => `(${literal(A)}, ${literal(B)})`)
    return rows.length > 0 ? raw(`INSERT INTO ${sqlName(schema, each)} VALUES ${values}`) : []
  }
  const copy = (each) => [
    raw(`DELETE FROM ${copyName(schema, each)}`),
    raw(`INSERT INTO ${copyName(schema, each)} SELECT * FROM ${sqlName(schema, each)}`),
  ]
  await refill(client, schema, [
    ...tablesOf(schema).flatMap(insert),
    ...tablesOf(schema).flatMap(copy),
  ])
}

export function restoreData(client, schema) {
  const inserts = tablesOf(schema).map(
    (each) => `INSERT INTO ${sqlName(schema, each)} SELECT * FROM ${copyName(schema, each)}`,
  )
  return refill(
    client,
    schema,
    inserts.map((sql) => client.$executeRawUnsafe(sql)),
  )
}

export const copiesDdl = (schema) =>
  tablesOf(schema)
    .map(
      (each) => `CREATE TABLE ${copyName(schema, each)} AS SELECT * FROM ${sqlName(schema, each)};`,
    )
    .join('\n')

// Rows of one table may point at each other in any order. PostgreSQL checks after each statement.
const WITHOUT_CHECKS = {
  sqlite: ['PRAGMA defer_foreign_keys = ON'],
  postgresql: [],
  mysql: ['SET foreign_key_checks = 0', 'SET foreign_key_checks = 1'],
}

function refill(client, schema, inserts) {
  const raw = (sql) => sql && client.$executeRawUnsafe(sql)
  const [before, after] = WITHOUT_CHECKS[schema.provider]
  const deletes = tablesOf(schema).map((each) => raw(`DELETE FROM ${sqlName(schema, each)}`))
  const steps = [raw(before), ...deletes.reverse(), ...inserts, raw(after)]
  return client.$transaction(steps.filter(Boolean), PATIENT)
}
