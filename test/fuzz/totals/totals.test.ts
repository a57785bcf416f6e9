import { inspect } from 'node:util'
import { expressionify, ExpressionifyError, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { randomFrom } from '../calls/draw/choices.js'
import { chooser } from '../chooser.js'
import { compile } from '../predicates.js'
import { singleTest } from '../tests.js'
import { DATABASE_LIMIT } from '../updates/judge.js'
import { drawCall } from './calls.js'
import { columnsOf, drawFields } from './fields.js'
import { matches } from './oracle.js'
import { openDrawnWorld, openFixedWorld, visibleRows } from './worlds.js'

process.env.TZ = 'America/New_York'

const CALLS = Number(process.env.FUZZ_TOTALS ?? 120)
const SEED = Number(process.env.FUZZ_SEED ?? 1)
/** Half of a long run is on drawn schemas. Each costs a generated client. */
const SCHEMAS = CALLS < 1000 ? 0 : Math.ceil(CALLS / 5000)
const CALLS_PER_CLIENT = 40
const CLIENTS_PER_DATA_SET = 12
const MAX_REPORTS = 8
const HIDDEN = [2, 5, 11]

function chooserFor(seed, options) {
  const random = randomFrom(seed)
  const tape = new Proxy([], { get: () => Math.floor(random() * 55_440) })
  const g = chooser(tape, { sql: true, ...options })
  g.test = (rows, depth) => singleTest(g, rows, depth)
  return g
}

async function run(world, firstSeed, calls, tally) {
  const { database, id } = world
  const base = database.newClient(withSql)
  const read = compile(`(r) => ![${HIDDEN}].includes(r.${id})`).transformed
  const rules = Object.fromEntries(world.models.map((model) => [model, { read }]))
  let stored, texts
  for (let number = 0; number * CALLS_PER_CLIENT < calls; number++) {
    const seed = firstSeed + number
    if (number % CLIENTS_PER_DATA_SET === 0) {
      const set = number / CLIENTS_PER_DATA_SET
      texts = { exact: set % 3 < 2, slices: set % 2 === 1 }
      stored = await world.fill({ seed, ...texts })
    }
    const ordersText = texts.exact || database.provider === 'sqlite'
    const g = chooserFor(seed, { ...texts, ordersText, fields: world.fields })
    const isRestricted = number % 4 === 2
    const tables = visibleRows(world, stored, isRestricted ? HIDDEN : [])
    const fields = drawFields(g, world, tables)
    const byModel = (make) => Object.fromEntries(world.models.map((it) => [it, make(it)]))
    const computed = byModel((model) =>
      Object.fromEntries(fields[model].map(({ name, transformed }) => [name, transformed])),
    )
    let db = base.$extends(expressionify({ computed, text: texts.exact ? 'exact' : 'collation' }))
    if (isRestricted) db = db.$extends(restrict(rules))
    const setting = {
      world,
      tables,
      fields,
      columns: byModel((it) => columnsOf(world, tables, it)),
    }
    for (let at = 0; at < CALLS_PER_CLIENT; at++) {
      const call = drawCall(g, setting)
      const fault = await check(db, database.statements, call, tally)
      if (!fault || ++tally.wrong > MAX_REPORTS) continue
      const text = show(call.args)
      const used = Object.entries(fields).flatMap(([model, list]) =>
        list
          .filter(
            ({ name }) =>
              text.includes(name) &&
              (model === call.model || /is|some|every|none|select/.test(text)),
          )
          .map(({ name, source }) => `${model}.${name} = ${source}`),
      )
      const title = `${database.name}, client ${seed}, call ${at}, ${show({ ...texts, isRestricted })}`
      console.log([title, ...used, `${call.model}.${call.operation}(${text})`, fault].join('\n'))
    }
  }
}

const show = (value) => inspect(value, { depth: null, breakLength: Infinity, compact: true })

/** What is wrong with the call's result, if anything. */
async function check(db, statements, { model, operation, args, expected, keyOf }, tally) {
  tally.calls[operation] = (tally.calls[operation] ?? 0) + 1
  statements.length = 0
  let actual
  try {
    actual = await db[model][operation](args)
  } catch (error) {
    if (DATABASE_LIMIT.test(error.message)) return void tally.limits++
    const isRefusal = error instanceof ExpressionifyError && error.code !== 'sql-marker'
    if (!isRefusal || statements.length > 0) return `${error.message.slice(-400)}`
    tally.refused[error.code] = (tally.refused[error.code] ?? 0) + 1
    return undefined
  }
  const inOrder = (groups) =>
    keyOf ? groups.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1)) : groups
  if (!matches(inOrder(actual), inOrder(expected))) {
    return `expected ${show(inOrder(expected))}\nreceived ${show(inOrder(actual))}`
  }
  if (expected.length !== 0) tally.filled++
  // Under restrict(), Prisma's own cursor is looked up first.
  const isOne = operation === 'findMany' || args.cursor || statements.length === 1
  return isOne ? undefined : `${statements.length} statements`
}

test.each(CALLS < 1000 ? databases.filter((name) => name !== 'pglite') : databases)(
  'computed fields give what columns of their values would: %s',
  { timeout: 120_000 + CALLS * 500 },
  async (name) => {
    const tally = { calls: {}, refused: {}, filled: 0, limits: 0, wrong: 0 }
    const worlds = [
      [() => openFixedWorld(name), SCHEMAS > 0 ? CALLS / 2 : CALLS],
      ...Array.from({ length: SCHEMAS }, (_, at) => [
        () => openDrawnWorld(name, SEED + at),
        CALLS / 2 / SCHEMAS,
      ]),
    ]
    for (const [at, [open, calls]] of worlds.entries()) {
      const world = await open()
      await run(world, SEED + at * 100_000, calls, tally).finally(world.database.close)
    }
    const sum = (counts) => Object.values(counts).reduce((a, b) => a + b, 0)
    const [calls, refused] = [sum(tally.calls), sum(tally.refused)]
    console.log(
      `${name}, seed ${SEED}: ${calls} calls ${show(tally.calls)}, ${tally.wrong} wrong,`,
      `${tally.limits} met a limit of the database,`,
      `${((100 * refused) / calls).toFixed(1)}% refused ${show(tally.refused)}`,
    )
    expect(tally.wrong).toBe(0)
    // Without these bounds, a run that refuses everything or finds nothing would pass.
    expect(refused / calls).toBeLessThan(0.15)
    expect(tally.limits / calls).toBeLessThan(0.01)
    expect(tally.filled / calls).toBeGreaterThan(0.5)
  },
)
