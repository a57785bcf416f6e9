import fc from 'fast-check'
import { not, readSchema } from 'prisma-expressionify'
import { afterAll, expect, test } from 'vitest'
import { expand } from '../../runtime/expand/expand.js'
import { CALLS_BEFORE_REUSE } from '../../runtime/expand/replay/replay.js'
import { isSameData } from '../../runtime/ir/template.js'
import { normalize } from '../../runtime/normalize/normalize.js'
import { filterOf } from '../../runtime/normalize/reuse/reuse.js'
import { renderFilter } from '../../runtime/targets/sql/sql.js'
import { schemaFor, useDatabase } from '../support/databases.js'
import { CAPTURED } from './guards.js'
import { compile, predicates } from './predicates.js'
import { fillDatabase } from './rows.js'
import * as pools from './values.js'

const RUNS = Math.max(50, Math.ceil(Number(process.env.FUZZ_RUNS ?? 0) / 20))
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const CALLS = 20
const ZONES = ['America/New_York', 'Asia/Kolkata', 'UTC']

const schema = readSchema(schemaFor('sqlite'))
const database = useDatabase('sqlite', { seed: false })
const zone = process.env.TZ
afterAll(() => (zone ? (process.env.TZ = zone) : delete process.env.TZ))

const LITERAL =
  /'[^']*'|(new Date\('[^']*'\)|"(?:\\.|[^"\\])*"|\[[\d, ]+\]|(?<![\w.$\\{,]|\de[-+])\d+(?:\.\d+)?(?![\w.]))/g
const READS = [
  (i) => `world.getters.v${i}`,
  (i) => `world.get(${i})`,
  (i) => `world.deep[${i}].value`,
]

/** Turns the literals of a predicate into values that it reads from `world`, which notes each read. */
function capturing(source) {
  const values = []
  const reads = []
  const get = (index) => (reads.push(index), values[index])
  const world = { get, getters: {}, deep: [] }
  const text = source.replace(LITERAL, (match, literal) => {
    if (!literal) return match
    const index = values.push(new Function(`return ${literal}`)()) - 1
    Object.defineProperty(world.getters, `v${index}`, { get: () => get(index) })
    world.deep.push(Object.defineProperty({}, 'value', { get: () => get(index) }))
    return READS[index % READS.length](index)
  })
  return { text, world, values, reads }
}

/** Mostly another value of the same type, which a kept plan must take or turn down. */
function changed(value, random) {
  const pick = (list) => list[random() % list.length]
  if (random() % 12 === 0) return pick([null, undefined, NaN, 0, '', '5', 5n, true, {}, [1]])
  if (typeof value === 'number') return pick([value + 1, ...pools.INTS, ...pools.FLOATS])
  if (typeof value === 'string') return pick([...pools.PLAIN_TEXTS, ...pools.ROLES])
  if (Array.isArray(value)) return pools.INTS.slice(0, random() % 5)
  return new Date(pick(pools.DATES))
}

function outcomeOf(translate, reads) {
  reads.length = 0
  try {
    return { filter: translate(), reads: [...reads] }
  } catch (error) {
    return { error: `${error.code} ${error.message}`, reads: [...reads] }
  }
}

async function idsOf(filter, model) {
  const { sql, values } = renderFilter(filter, { id: 0, model }, { alias: 't', text: 'exact' })
  const table = model.dbName ?? model.name
  return database.client.$queryRawUnsafe(
    `SELECT id FROM "${table}" t WHERE ${sql} ORDER BY id`,
    ...values,
  )
}

test(
  'a generated rule whose values change gives what the full pipeline gives, after the same reads',
  { timeout: 60_000 + RUNS * 2000 },
  async () => {
    await fillDatabase(database, { seed: SEED, exact: true })
    const grammar = { sql: true, exact: true, ordersText: true, guards: true, unguarded: true }
    const origins = new WeakSet()
    let reused = 0

    const check = async ({ model: name, source }, seed) => {
      const random = () => (seed = (seed * 48_271) % 2_147_483_647)
      const model = schema.model(name[0].toUpperCase() + name.slice(1))
      const { text, world, values, reads } = capturing(source)
      const first = [...values]
      const { transformed } = compile(text, database.Prisma.Decimal, { ...CAPTURED, world })
      const rule = random() % 4 ? transformed : not(transformed)
      const options = { negated: random() % 4 === 0 }
      const kept = () => outcomeOf(() => filterOf(rule, model, options), reads)
      for (let call = 0; call <= CALLS_BEFORE_REUSE + 1; call++) kept()

      for (let call = 0; call < CALLS; call++) {
        first.forEach((value, i) => (values[i] = random() % 3 ? value : changed(value, random)))
        if (call % 7 === 6) process.env.TZ = ZONES[random() % ZONES.length]
        const actual = kept()
        const expected = outcomeOf(() => normalize(expand(rule), model, options), reads)
        expect([actual.error, actual.reads]).toEqual([expected.error, expected.reads])
        if (actual.error) continue
        // Only a kept condition gives one object as the origin on two calls.
        const { origin } = actual.filter.parts?.[0] ?? actual.filter
        if (origins.has(origin)) reused++
        else if (origin) origins.add(origin)
        // A plan does not notice that two values are equal, so it may leave more to the database.
        if (isSameData(actual.filter, expected.filter, new Map())) continue
        expect(await idsOf(actual.filter, model)).toEqual(await idsOf(expected.filter, model))
      }
    }
    const seeds = fc.noBias(fc.integer({ min: 1, max: 2_147_483_646 }))
    await fc.assert(fc.asyncProperty(predicates(grammar), seeds, check), {
      seed: SEED,
      numRuns: RUNS,
      endOnFailure: true,
    })
    console.log(`seed ${SEED}: ${reused} of ${RUNS * CALLS} calls reused their condition`)
    expect(reused / (RUNS * CALLS)).toBeGreaterThan(0.2)
  },
)
