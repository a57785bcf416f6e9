import fc from 'fast-check'
import { not, readSchema, toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { afterAll, expect, test } from 'vitest'
import * as kept from '../../../runtime/cache/kept-where.js'
import { expand } from '../../../runtime/expand/expand.js'
import { CALLS_BEFORE_REUSE } from '../../../runtime/expand/replay/replay.js'
import { negate } from '../../../runtime/ir/filters/logic.js'
import { isSameData } from '../../../runtime/ir/rehearsal/template.js'
import { normalize } from '../../../runtime/normalize/normalize.js'
import { filterIn, filterOf, prepare } from '../../../runtime/normalize/reuse/reuse.js'
import { toPrismaWhere } from '../../../runtime/targets/prisma/where.js'
import { renderFilter } from '../../../runtime/targets/sql/sql.js'
import { schemaFor, useDatabase } from '../../support/databases.js'
import { predicates } from '../predicates.js'
import { fillDatabase } from '../rows.js'
import { everydayRules } from './everyday.js'
import { worldOf } from './world.js'

const RUNS = Math.max(90, Math.ceil(Number(process.env.FUZZ_RUNS ?? 0) / 20))
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const CALLS = 16

const SCHEMAS = ['sqlite', 'postgresql', 'mysql'].map((name) => readSchema(schemaFor(name)))
const database = useDatabase('sqlite', { seed: false })
const zone = process.env.TZ
afterAll(() => (zone ? (process.env.TZ = zone) : delete process.env.TZ))

function outcomeOf(translate, reads = []) {
  reads.length = 0
  try {
    return { result: translate(), reads: [...reads] }
  } catch (error) {
    return { error: `${error.code} ${error.message}`, reads: [...reads] }
  }
}

const textOf = (data) =>
  JSON.stringify(data, (_, value) => (typeof value === 'bigint' ? `${value}n` : value))
const sqlOf = (filter, model, options) => renderFilter(filter, { id: 0, model }, options)

async function idsOf(filter, model) {
  const { sql, values } = sqlOf(filter, model, { alias: 't', text: 'exact' })
  const query = `SELECT id FROM "${model.table}" t WHERE ${sql} ORDER BY id`
  return database.client.$queryRawUnsafe(query, ...values)
}

/** Holds what is kept of the targets' work against the targets themselves. Says if any was kept. */
function checkOutputs(rule, model, prepared, manner) {
  const text = manner & kept.EXACT ? 'exact' : 'collation'
  const statement = { bound: 0 }
  const where = kept.keptWhere(prepared, manner, statement)
  if (where) {
    const filter = manner & kept.OPPOSITE ? negate(filterIn(prepared)) : filterIn(prepared)
    const embed = manner & kept.CAN_EMBED ? () => ({ embedded: true }) : undefined
    const reversed = !!(manner & kept.REVERSED)
    const target = { model, text, reversed, embed, statement: { bound: 0 } }
    expect(textOf([where, statement])).toBe(
      textOf([toPrismaWhere(filter, target), target.statement]),
    )
  }
  const filter = outcomeOf(() => filterOf(rule, model, {})).result
  if (!filter || filter.kind === 'constant' || !prepare(rule, model, {}).plan) return !!where
  const now = filterOf(rule, model, {})
  expect(outcomeOf(() => toSql(model, rule, { text }))).toEqual(
    outcomeOf(() => sqlOf(now, model, { text })),
  )
  expect(textOf(outcomeOf(() => toWhere(model, rule, { text })))).toBe(
    textOf(outcomeOf(() => toPrismaWhere(now, { model, text }))),
  )
  return !!where
}

test(
  'a generated rule whose values change gives what the full pipeline gives, after the same reads',
  { timeout: 60_000 + RUNS * 2000 },
  async () => {
    await fillDatabase(database, { seed: SEED, exact: true })
    const grammar = { sql: true, exact: true, ordersText: true, guards: true, unguarded: true }
    /** By kind of change: how often what was kept from the call before would have been wrong. */
    const traps = {}
    const counts = { planned: 0, written: 0 }

    const check = async ({ model: name, source }, isEveryday, seed) => {
      const random = () => (seed = (seed * 48_271) % 2_147_483_647) >> 4
      const schema = SCHEMAS[isEveryday && random() % 3 === 0 ? 1 + (random() % 2) : 0]
      const model = schema.model(name[0].toUpperCase() + name.slice(1))
      const world = worldOf(source, database.Prisma.Decimal, random)
      const kinds = Object.keys(world.changes)
      for (const kind of kinds) traps[kind] ??= 0
      const wrap = random() % 4 ? (rule) => rule : not
      const options = { negated: random() % 4 === 0 }
      const manner = random() % 2 ? random() % kept.WHOLE : 0

      const call = async () => {
        const rule = wrap(world.rule())
        const actual = outcomeOf(() => prepare(rule, model, options), world.reads)
        const expected = outcomeOf(() => normalize(expand(rule), model, options), world.reads)
        expect([actual.error, actual.reads]).toEqual([expected.error, expected.reads])
        if (actual.error) return { outcome: actual.error }
        const filter = filterIn(actual.result)
        // A plan does not notice that two values are equal, so it may leave more to the database.
        // There is none to ask for the other providers, whose part is to check the outputs.
        if (schema === SCHEMAS[0] && !isSameData(filter, expected.result, new Map())) {
          expect(await idsOf(filter, model)).toEqual(await idsOf(expected.result, model))
        }
        const isWritten = checkOutputs(rule, model, actual.result, manner)
        return { outcome: expected.result, isPlanned: !!actual.result.plan, isWritten }
      }

      for (let n = 0; n <= CALLS_BEFORE_REUSE; n++)
        outcomeOf(() => prepare(wrap(world.rule()), model, options))
      await call()
      let before = await call()
      for (let n = 0; n < CALLS; n++) {
        if (random() % 3 === 0) {
          world.restore()
          before = await call()
        }
        let kind
        do kind = kinds[random() % kinds.length]
        while (!world.changes[kind]())
        const after = await call()
        if (before.isPlanned && !isSameData(before.outcome, after.outcome, new Map())) traps[kind]++
        counts.planned += +!!after.isPlanned
        counts.written += +!!after.isWritten
        before = after
      }
    }
    const seeds = fc.noBias(fc.integer({ min: 1, max: 2_147_483_646 }))
    for (const [rules, share] of [
      [everydayRules(), 2 / 3],
      [predicates(grammar), 1 / 3],
    ]) {
      const property = fc.asyncProperty(rules, fc.constant(share > 0.5), seeds, check)
      await fc.assert(property, {
        seed: SEED,
        numRuns: Math.ceil(RUNS * share),
        endOnFailure: true,
      })
    }

    console.log(`seed ${SEED}, ${RUNS * CALLS} changes: ${textOf(counts)}, traps ${textOf(traps)}`)
    expect(Object.keys(traps).filter((kind) => traps[kind] === 0)).toEqual([])
    expect(counts.planned / (RUNS * CALLS)).toBeGreaterThan(0.2)
    expect(counts.written / (RUNS * CALLS)).toBeGreaterThan(0.1)
  },
)
