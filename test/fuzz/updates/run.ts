import { isDeepStrictEqual } from 'node:util'
import { PrismaMariaDb } from '@prisma/adapter-mariadb'
import { expr, expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { recordStatements } from '../../../playground/src/record-statements.js'
import { openSchema } from '../../support/custom-schema.js'
import { providerOf } from '../../support/databases.js'
import { mariadbOptions } from '../../support/engines.js'
import { chooser, randomFrom } from '../calls/draw/choices.js'
import { drawData } from '../calls/draw/data.js'
import { schemaOptions } from '../calls/draw/schema-text.js'
import { drawSchema } from '../calls/draw/schema.js'
import { copiesDdl, PATIENT, readRows, readTables, writeData } from '../calls/tables.js'
import { compile } from '../predicates.js'
import { useAwkwardValues, widen } from './columns.js'
import { drawUpdate, fieldsOf } from './draw.js'
import { judge } from './judge.js'
import { expectedOutcome, linesOf } from './oracle.js'

/** Each update meets the rows that the one before has left, until these many have run. */
const CASES_PER_DATA_SET = 40

const read = expr((row) => row.tier !== 2)
const EXTENSIONS = {
  hidden: () => restrict({ $allModels: { read } }),
  // Every row passes this rule, but the write then takes the checked way.
  checked: () => restrict({ $allModels: { read, update: (row) => row.orgId > 0 } }),
  hook: () => ({
    query: {
      $allOperations({ operation, args, query }) {
        const key = operation === 'upsert' ? 'update' : 'data'
        return query({ ...args, [key]: { ...args[key], edits: { increment: 1 } } })
      },
    },
  }),
}

/** Gives the client for a case. A lax one has MariaDB round and cut what does not fit. */
function clientsOf(database) {
  const clients = new Map()
  const cached = (key, make) => clients.get(key) ?? clients.set(key, make()).get(key)
  const laxAdapter = () => {
    const options = {
      ...mariadbOptions(database.url),
      initSql: "SET sql_mode = ''",
      connectionLimit: 2,
    }
    const adapter = new PrismaMariaDb(options)
    return { adapter, statements: recordStatements(adapter) }
  }
  return ({ sql, isLax, extension }) => {
    const { adapter, statements } = isLax ? cached('lax', laxAdapter) : database
    const base = cached(`${sql} ${isLax}`, () =>
      database.newClient(() => (sql ? withSql(adapter) : adapter)),
    )
    const db = cached(`${sql} ${isLax} ${extension}`, () => {
      const ours = base.$extends(expressionify({ text: sql ? 'exact' : 'collation' }))
      return extension === 'none' ? ours : ours.$extends(EXTENSIONS[extension]())
    })
    return { db, statements }
  }
}

async function perform({ db, statements }, drawn, { where, data }, rows) {
  const { model, operation, serial, grouping } = drawn
  const args = operation.includes('Many')
    ? { where, data }
    : {
        where: { serial },
        ...(operation === 'update' ? { data } : { update: data, create: rows[serial - 1] }),
      }
  const call = (client) => client[model.delegate][operation](args)
  const ways = {
    alone: () => call(db),
    batch: async () => (await db.$transaction([call(db)]))[0],
    // The caller catches the error and commits, which must keep nothing of the call.
    async interactive() {
      let outcome
      const work = async (tx) => void ([outcome] = await Promise.allSettled([call(tx)]))
      // Without savepoints, the call's failure ends the whole transaction.
      await db.$transaction(work, PATIENT).catch((error) => {
        if (outcome?.status !== 'rejected' || !error.message.includes('rolled back')) throw error
      })
      return outcome.status === 'fulfilled' ? outcome.value : Promise.reject(outcome.reason)
    },
  }
  statements.length = 0
  const outcome = await ways[grouping]().then(
    (result) => ({ result }),
    (error) => ({ error }),
  )
  return { ...outcome, sent: statements.splice(0) }
}

export const emptyTally = () => ({ cases: 0, changed: 0, verdicts: {}, reasons: {}, reports: [] })

/** Draws a schema from a seed, checks updates on it, and adds them to `tally`. */
export async function runSchema({ name, seed, cases, isWide, tally }) {
  const g = chooser(randomFrom(seed))
  const schema = drawSchema(g, providerOf(name))
  if (isWide) widen(g, schema)
  const ddl = (derived) => derived + copiesDdl(schema)
  const database = await openSchema(name, { ...schemaOptions(schema), ddl })
  const {
    client,
    provider,
    Prisma: { Decimal },
  } = database
  useAwkwardValues(schema, { provider, Decimal })
  const [fields, clientFor, data] = [fieldsOf(schema), clientsOf(database), {}]
  const wheres = new Map()
  let tables

  const refill = async (random) => {
    await writeData(client, schema, drawData(chooser(random), schema, { large: false }))
    tables = await readTables(client, schema)
    for (const each of [...schema.models, ...schema.links]) {
      data[each.table] = await readRows(client, each, tables[each.table])
    }
  }

  const check = async (drawn) => {
    const { model } = drawn
    if (!wheres.has(drawn.where))
      wheres.set(drawn.where, drawn.where ? compile(drawn.where, Decimal) : {})
    const [where, fn] = [wheres.get(drawn.where), compile(drawn.data, Decimal)]
    const asLines = (rows) => linesOf(rows, model, { provider, Decimal })
    const original = { where: where.original, data: fn.original }
    const outcome = expectedOutcome(drawn, original, schema, data, { provider, Decimal })
    const expected = {
      ...outcome,
      lines: !outcome.fails && asLines(outcome.table),
      linesOf: asLines,
    }
    const before = { tables, lines: asLines(data[model.table]) }

    const transformed = { where: where.transformed, data: fn.transformed }
    const actual = await perform(clientFor(drawn), drawn, transformed, data[model.table])
    if (actual.sent.length > 0) tables = await readTables(client, schema)
    // The text of a table rounds its numbers, so it can only show that a failed call wrote nothing.
    if (!actual.error || !isDeepStrictEqual(tables, before.tables)) {
      data[model.table] = await readRows(client, model)
    }
    const lines = asLines(data[model.table])
    const isRestUntouched = isDeepStrictEqual(
      { ...tables, [model.table]: 0 },
      { ...before.tables, [model.table]: 0 },
    )
    if (!isDeepStrictEqual(lines, before.lines)) tally.changed++
    const judged = judge(drawn, expected, { ...actual, lines, isRestUntouched }, before.lines)
    return { ...judged, ...actual, lines, expected, before: before.lines }
  }

  try {
    for (let number = 0; number < cases; number++) {
      const random = randomFrom(seed * 100_003 + number)
      if (number % CASES_PER_DATA_SET === 0) await refill(random)
      const drawn = drawUpdate(random, schema, fields)
      const outcome = await check(drawn)
      const { verdict, reason } = outcome
      tally.cases++
      tally.verdicts[verdict] = (tally.verdicts[verdict] ?? 0) + 1
      if (reason) tally.reasons[reason] = (tally.reasons[reason] ?? 0) + 1
      if (verdict === 'wrong')
        tally.reports.push(report(`${name}, seed ${seed}, case ${number}`, schema, drawn, outcome))
    }
  } finally {
    await database.close()
  }
}

function report(title, { relationMode }, { model, data, where, ...rest }, outcome) {
  const { problem, error, sent, lines, expected, before } = outcome
  const natives = model.columns.filter((it) => it.native && data.includes(it.name))
  const cells = (rows, at) => new Map(JSON.parse(rows[at]))
  const differences = lines.flatMap((_, at) => {
    const [old, wanted, found] = [before, expected.lines || before, lines].map((rows) =>
      cells(rows, at),
    )
    const differs = [...found.keys()].filter((name) => found.get(name) !== wanted.get(name))
    return differs.map((name) =>
      JSON.stringify({
        serial: at + 1,
        name,
        old: old.get(name),
        expected: wanted.get(name),
        found: found.get(name),
      }),
    )
  })
  return [
    `${title}: ${problem}`,
    `${model.name} ${JSON.stringify({ ...rest, relationMode })} ${natives.map((it) => `${it.name} ${it.native}`)}`,
    `where: ${where}`,
    `data: ${data}`,
    ...differences.slice(0, 4),
    error?.message.trim().split('\n').slice(-4).join('\n'),
    sent.findLast(({ sql }) => sql.includes('UPDATE '))?.sql.slice(0, 1000),
  ].join('\n')
}
