import fc from 'fast-check'
import { not, readSchema, toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { afterAll, describe, expect, test, vi } from 'vitest'
import { Prisma } from '../../../prisma/generated/sqlite/client.js'
import { translationOf } from '../../../runtime/cache/cache.js'
import { CALLS_BEFORE_REUSE } from '../../../runtime/cache/condition/condition.js'
import { isSameData } from '../../../runtime/cache/template.js'
import { expand } from '../../../runtime/expand/expand.js'
import { groupForSql } from '../../../runtime/ir/filters/totals.js'
import * as normalizing from '../../../runtime/normalize/normalize.js'
import { SQL_ONLY } from '../../../runtime/normalize/sql-only.js'
import * as writing from '../../../runtime/targets/prisma/where.js'
import { renderFilter } from '../../../runtime/targets/sql/sql.js'
import { databases, providerOf, schemaFor, useDatabase } from '../../support/databases.js'
import { predicates } from '../predicates.js'
import { fillDatabase } from '../rows.js'
import { everydayRules } from './everyday.js'
import { worldOf } from './world.js'

const RUNS = Math.max(90, Math.ceil(Number(process.env.FUZZ_RUNS ?? 0) / 20))
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const CALLS = 16

// Test files share their modules, and vi.mock() would miss those that an earlier file has loaded.
const normalize = vi.spyOn(normalizing, 'normalize')
const toPrismaWhere = vi.spyOn(writing, 'toPrismaWhere')
afterAll(() => vi.restoreAllMocks())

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

async function idsOf({ client, provider }, filter, model) {
  const { sql, values } = sqlOf(filter, model, { alias: 't', text: 'exact' })
  const table = provider === 'mysql' ? `\`${model.table}\`` : `"${model.table}"`
  return client.$queryRawUnsafe(`SELECT id FROM ${table} t WHERE ${sql} ORDER BY id`, ...values)
}

/** The outcome of `translate`, and whether the cache spared it a stage. */
function sparing(stage, translate, reads) {
  stage.mockClear()
  const outcome = outcomeOf(translate, reads)
  return [outcome, !outcome.error && stage.mock.calls.length === 0]
}

const freshWhere = (filter, target) =>
  filter.kind === 'constant' && filter.value ? undefined : toPrismaWhere(filter, target)

/** Holds the cached `where` against the target itself. Says whether it came from the cache. */
function checkWhere(translation, settings) {
  const [cached, fresh] = [0, 1].map(() => ({ ...settings, statement: { bound: 0 } }))
  const [actual, isSpared] = sparing(toPrismaWhere, () => translation.where(cached))
  const expected = outcomeOf(() => freshWhere(translation.filter(), fresh))
  expect(textOf([actual, cached.statement])).toBe(textOf([expected, fresh.statement]))
  return isSpared && !!actual.result
}

/** Holds `toSql` and `toWhere` against the targets, once the rule's filter is cached. */
function checkExports(rule, model, text) {
  const filterOf = () => translationOf(rule, model, { sql: SQL_ONLY }).filter()
  outcomeOf(filterOf)
  const [{ result: filter }, isCached] = sparing(normalize, filterOf)
  if (!isCached) return
  expect(outcomeOf(() => toSql(model, rule, { text }))).toEqual(
    outcomeOf(() => sqlOf(filter, model, { text })),
  )
  expect(textOf(outcomeOf(() => toWhere(model, rule, { text })))).toBe(
    textOf(outcomeOf(() => freshWhere(filter, { model, text }) ?? {})),
  )
}

function drawnSettings(model, random) {
  if (random() % 2) return { model, text: 'collation' }
  const embed = random() % 2 ? () => ({ embedded: true }) : undefined
  const sql = embed && { embed, groupForSql }
  return { model, text: random() % 2 ? 'exact' : 'collation', reversed: random() % 2 > 0, ...sql }
}

describe.each(['sqlite', 'postgresql', 'mysql'])('%s', (provider) => {
  const schema = readSchema(schemaFor(provider))
  // Without a database of this provider, all is compared but the rows of two filters that differ.
  const engine = databases.findLast((name) => providerOf(name) === provider)
  const database = engine && useDatabase(engine, { seed: false })

  test(
    'a generated rule whose values change gives what the full pipeline gives, after the same reads',
    { timeout: 60_000 + RUNS * 2000 },
    async () => {
      if (database) await fillDatabase(database, { seed: SEED, exact: true })
      const grammar = { sql: true, exact: true, ordersText: true, guards: true, unguarded: true }
      /** By kind of change: how often the cached result of the call before would have been wrong. */
      const traps = {}
      const counts = { filters: 0, wheres: 0, differing: 0 }

      const check = async ({ model: name, source }, seed) => {
        const random = () => (seed = (seed * 48_271) % 2_147_483_647) >> 4
        const model = schema.model(name[0].toUpperCase() + name.slice(1))
        const world = worldOf(source, Prisma.Decimal, random)
        const kinds = Object.keys(world.changes)
        for (const kind of kinds) traps[kind] ??= 0
        const wrap = random() % 4 ? (rule) => rule : not
        const options = { negated: random() % 4 === 0, sql: SQL_ONLY }
        const settings = [0, 1].map(() => drawnSettings(model, random))

        const call = async () => {
          const rule = wrap(world.rule())
          const translate = () => translationOf(rule, model, options)
          const [actual, isCached] = sparing(normalize, translate, world.reads)
          const expected = outcomeOf(() => normalize(expand(rule), model, options), world.reads)
          expect([actual.error, actual.reads]).toEqual([expected.error, expected.reads])
          if (actual.error) return { outcome: actual.error }
          const filter = actual.result.filter()
          // The cache does not notice that two values are equal, so it may simplify less.
          if (!isSameData(filter, expected.result, new Map())) {
            counts.differing++
            const rowsOf = (each) => database && idsOf(database, each, model)
            expect(await rowsOf(filter)).toEqual(await rowsOf(expected.result))
          }
          const [hasCachedWhere] = settings.map((each) => checkWhere(actual.result, each))
          checkExports(rule, model, settings[0].text)
          return { outcome: expected.result, isCached, hasCachedWhere }
        }

        for (let n = 0; n <= CALLS_BEFORE_REUSE; n++)
          outcomeOf(() => translationOf(wrap(world.rule()), model, options))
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
          if (before.isCached && !isSameData(before.outcome, after.outcome, new Map()))
            traps[kind]++
          counts.filters += +!!after.isCached
          counts.wheres += +!!after.hasCachedWhere
          before = after
        }
      }
      const seeds = fc.noBias(fc.integer({ min: 1, max: 2_147_483_646 }))
      for (const [rules, share] of [
        [everydayRules(), 2 / 3],
        [predicates(grammar), 1 / 3],
      ]) {
        await fc.assert(fc.asyncProperty(rules, seeds, check), {
          seed: SEED,
          numRuns: Math.ceil(RUNS * share),
          endOnFailure: true,
        })
      }

      const changes = RUNS * CALLS
      console.log(
        `${engine ?? `${provider}, without rows`}, seed ${SEED}, ${changes} changes: ${textOf(counts)}, traps ${textOf(traps)}`,
      )
      expect(Object.keys(traps).filter((kind) => traps[kind] === 0)).toEqual([])
      expect(counts.filters / changes).toBeGreaterThan(0.2)
      expect(counts.filters, 'the spy sees full translations').toBeLessThan(changes / 1.1)
      expect(counts.wheres / changes).toBeGreaterThan(0.1)
    },
  )
})
