import fc from 'fast-check'
import {
  deserialize,
  expressionify,
  ExpressionifyError,
  not,
  serialize,
} from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { dayjs, fns } from '../../support/date-libraries.js'
import { chooser } from '../chooser.js'
import { compile, partition } from '../predicates.js'
import { checkReuse, checkStores } from './elsewhere.js'
import { datePredicate } from './grammar.js'
import { FAR_TIMES, timeNear, ZONES } from './times.js'

// For each zone. The long run shares its predicates among them.
const RUNS = Math.ceil(Number(process.env.FUZZ_RUNS ?? 140) / Object.keys(ZONES).length)
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const ROWS = 200
const UNREAD = {
  text: '',
  big: 0n,
  float: 0,
  decimal: 0,
  role: 'USER',
  bytes: new Uint8Array(),
  json: 0,
}

// The bounds are found before any database is asked. So the quick run saves starting PGlite, and tries
// the servers only in UTC, where they do some of the work.
const IS_LONG = !!process.env.FUZZ_RUNS
const names = IS_LONG ? databases : databases.filter((name) => name !== 'pglite')
const zonesFor = (name) =>
  Object.entries(ZONES).filter(([zone]) => IS_LONG || name === names[0] || zone === 'UTC')

function* choosers(seed, count, length, options) {
  const tape = fc.array(fc.noBias(fc.nat(55_439)), { minLength: length, maxLength: length })
  for (const numbers of fc.sample(tape, { seed, numRuns: count })) yield chooser(numbers, options)
}

async function fill({ client, provider }, change, seed) {
  const [g] = choosers(seed, 1, ROWS * 24)
  // SQLite's driver and PostgreSQL's read such years as written. MySQL promises none before 1000.
  const far = FAR_TIMES.filter((time) => provider === 'sqlite' || time > Date.UTC(1000, 0))
  const data = Array.from({ length: ROWS }, (_, index) => ({
    id: index + 1,
    date: new Date(far[index] ?? timeNear(g, change)),
    dateOpt: g.below(6) ? new Date(timeNear(g, change)) : null,
    int: g.pick([0, 1, -1, 2, 7, 30]),
    intOpt: g.pick([null, 0, 1, -7]),
    bool: g.below(2) === 0,
    boolOpt: g.pick([null, true, false]),
    ...UNREAD,
  }))
  await client.sample.deleteMany()
  await client.sample.createMany({ data })
  return client.sample.findMany()
}

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
})

describe.each(names)('%s', (name) => {
  const database = useDatabase(name, { seed: false })

  test.each(zonesFor(name))(
    'generated predicates on dates keep the rows that the libraries keep: %s',
    { timeout: 60_000 + RUNS * 500 },
    async (zone, changes) => {
      vi.stubEnv('TZ', zone)
      const plain = database.client.$extends(expressionify())
      const withRawSql = database.newClient(withSql).$extends(expressionify())
      const tally = { split: 0, refused: 0, stored: 0, stores: 0, reused: 0, replayed: 0 }

      const check = async (db, rows, source) => {
        const compiled = compile(source, undefined, { fns, dayjs })
        const { original, transformed } = compiled
        if (name === names[0]) tally.stores += checkStores(source, compiled, rows.slice(5, 65))
        const expected = partition(rows, original)
        const idsOf = async (where) =>
          (await db.sample.findMany({ where, select: { id: true }, orderBy: { id: 'asc' } })).map(
            (row) => row.id,
          )
        const found = await orRefusal(async () => [
          await idsOf(transformed),
          await idsOf(not(transformed)),
        ])
        if (found) expect(found, source).toEqual(expected)
        else tally.refused++
        if (!found && process.env.FUZZ_SHOW) console.log(source)
        if (found && expected.every((ids) => ids.length > 0)) tally.split++

        const stored = await orRefusal(() => deserialize(serialize(transformed)))
        if (!stored) return
        expect(partition(rows, stored), `stored ${source}`).toEqual(expected)
        if (found) expect(await idsOf(stored), `stored ${source}`).toEqual(expected[0])
        tally.stored++
      }

      for (const [index, change] of changes.entries()) {
        const seed = SEED + index + 2 * Object.keys(ZONES).indexOf(zone)
        const rows = await fill(database, change, seed)
        let turn = 0
        for (const g of choosers(seed, Math.ceil(RUNS / changes.length), 400)) {
          const times = Array.from({ length: 4 }, () => timeNear(g, change))
          vi.setSystemTime(times[0])
          // Only in UTC can the database itself work in local time.
          const sql = ++turn % (zone === 'UTC' ? 2 : 10) === 0
          const source = datePredicate(
            Object.assign(g, {
              times,
              sql,
              isUtc: zone === 'UTC',
              columns: ['r.date', 'r.dateOpt'],
            }),
          )
          await check(sql ? withRawSql : plain, rows, source)
          if (name !== names[0] || turn % 4 !== 1) continue
          tally.reused++
          if (checkReuse(g, source, change, rows)) tally.replayed++
        }
      }

      const percent = (count) => `${((100 * count) / RUNS).toFixed(1)}%`
      console.log(
        `${name}, ${zone}, seed ${SEED}: ${RUNS} predicates, ${percent(tally.split)} split the rows,`,
        `${percent(tally.refused)} refused, ${percent(tally.stored)} stored`,
      )
      if (name === names[0]) {
        console.log(
          `${percent(tally.stores / 2)} ran on the document stores,`,
          `${tally.replayed} of ${tally.reused} in frequent use were replayed`,
        )
        expect(tally.stores / 2 / RUNS).toBeGreaterThan(0.5)
        expect(tally.replayed).toBeGreaterThan(0)
      }
      expect(tally.refused / RUNS).toBeLessThan(0.25)
      expect(tally.split / RUNS).toBeGreaterThan(0.5)
    },
  )
})

async function orRefusal(action) {
  try {
    return await action()
  } catch (error) {
    if (error instanceof ExpressionifyError) return undefined
    throw error
  }
}
