import { expr, expressionify, toWhere } from 'prisma-expressionify'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { SHORTEST_SINGLES } from '../../../runtime/schema/native/numbers.js'
import { useSchema } from '../../support/custom-schema.js'
import { databases, providerOf } from '../../support/databases.js'
import { SERVERS } from '../../support/engines.js'
import { columnsOn, insertOn, modelsOn } from './columns.js'
import { READERS, rulesBetween, rulesOn } from './rules.js'

const ZONE = 'Asia/Kathmandu'
const byId = { id: 'asc' }
const idsOf = (rows) => rows.map((row) => row.id).join()
const find = (db, where) => db.cell.findMany({ where, select: { id: true }, orderBy: byId })

/** The ids found, or what was thrown in their place. */
const outcome = (run) =>
  Promise.resolve()
    .then(run)
    .then(idsOf, (error) => (error.code === 'needs-sql' ? error.code : error.message.slice(-200)))

const PREAMBLES = {
  postgresql: 'CREATE EXTENSION citext;',
  // It is loaded without extensions.
  pglite: 'CREATE DOMAIN citext AS text;',
  mariadb: '',
}

/** The types that a plain `where` never compares with a value. */
const ONLY_IN_SQL = /^(Timetz|Inet|Xml|Bit\(3\)|VarBit)/

describe.each(databases.filter((name) => name in PREAMBLES))('%s', (name) => {
  const provider = providerOf(name)
  const columns = columnsOn(name)
  const selectWhere = (sql) =>
    `SELECT id FROM ${provider === 'mysql' ? 'Cell' : '"Cell"'} WHERE ${sql} ORDER BY id`
  const database = useSchema(name, {
    models: modelsOn(name),
    ddl: (tables) => PREAMBLES[name] + tables.replace('_unicode_ci', '_bin') + insertOn(name),
  })

  let rows, plain, bare
  const withSqlBy = {}
  beforeAll(async () => {
    rows = await database.client.cell.findMany({ orderBy: byId })
    plain = database.client.$extends(expressionify())
    const client = database.newClient(withSql)
    for (const text of ['exact', 'collation'])
      withSqlBy[text] = client.$extends(expressionify({ text }))
    bare = database.driver ?? (await SERVERS[name].connect(database.url))
  })
  afterAll(() => bare?.end?.())

  /** On PostgreSQL, the connection is not in UTC. PGlite has only one, which Prisma uses too. */
  async function onBareDriver(run) {
    if (provider === 'mysql') return run((sql, values) => bare.execute(sql, values))
    await bare.query(`SET TIME ZONE '${ZONE}'`)
    try {
      return await run(async (sql, values) => (await bare.query(sql, values)).rows)
    } finally {
      await bare.query(`SET TIME ZONE 'UTC'`)
    }
  }

  /** A plain `where` is exact or asks for SQL. SQL is exact, within Prisma and on a bare driver. */
  async function expectExact(allRules, text = 'exact') {
    // PGlite is slow, and runs where the servers do not.
    const rules = name === 'pglite' ? allRules.filter((_, at) => at % 5 === 0) : allRules
    const db = withSqlBy[text]
    const faults = []
    const check = ([label, predicate], way, ids) => {
      const expected = idsOf(rows.filter(predicate))
      if (ids !== expected) faults.push(`${label}, by ${way}: ${ids}, and not ${expected}`)
    }
    for (const rule of rules) {
      const ids = await outcome(() => find(plain, toWhere(plain.cell, rule[1], { text })))
      if (ids === 'needs-sql') check(rule, 'withSql', await outcome(() => find(db, rule[1])))
      else check(rule, 'where', ids)
    }
    await onBareDriver(async (query) => {
      for (const rule of rules) {
        const run = () => {
          const { sql, values } = toSql(db.cell, rule[1])
          return query(selectWhere(sql), values)
        }
        check(rule, 'toSql', await outcome(run))
      }
    })
    expect(faults).toEqual([])
  }

  describe.each(columns)('$type @db.$native', (column) => {
    const { type, native, name: field, twin, list } = column
    const read = READERS[type]

    test('against values', () => expectExact(rulesOn(column, rows)))
    if (!read) return

    if (type === 'String' && native !== 'Citext') {
      test('by a collation that tells all letters apart', () => {
        const isCollated = ([label]) => /^[<>]|greater|lower case/.test(label)
        return expectExact(
          rulesOn(column, rows).filter((rule) => !isCollated(rule)),
          'collation',
        )
      })
    }

    test('needs SQL for equality only if a where cannot state it', async () => {
      const value = read(rows[1][field])
      const rule = expr((row) => row[field] !== null && read(row[field]) === value)
      const expected = ONLY_IN_SQL.test(native) ? 'needs-sql' : expect.stringMatching(/^(0,)?1,/)
      expect(await outcome(() => find(plain, rule))).toEqual(expected)
    })

    test('against other columns', () => {
      const isNumber = (it) => /^(Int|Float)$/.test(it.type)
      const others = columns.filter((it) => it.type === type || (isNumber(it) && isNumber(column)))
      const rules = others
        .slice(others.indexOf(column))
        .flatMap((other) => rulesBetween(type, field, other.twin))
      const has =
        type === 'Decimal'
          ? expr((row) => row[twin] !== null && row[list].some((it) => it.equals(row[twin])))
          : expr(
              (row) => row[twin] !== null && row[list].some((it) => read(it) === read(row[twin])),
            )
      return expectExact(list ? [...rules, ['in the list', has]] : rules)
    })

    test('as a sort key', async () => {
      const key = expr((row) => row[field])
      const where = expr((row) => row[field] !== null)
      const order = (a, b) => (type === 'Decimal' ? a.cmp(b) : a < b ? -1 : a > b ? 1 : 0)
      const expected = rows.filter(where).map(key).sort(order)
      const select = { [field]: true }
      const sorted = async (db) =>
        (await db.cell.findMany({ where, select, orderBy: key })).map(key)
      expect(await sorted(withSqlBy.exact)).toEqual(expected)
      if (/^(Timetz|Inet|Xml)/.test(native)) {
        await expect(sorted(plain)).rejects.toMatchObject({ code: 'needs-sql' })
      } else if (type !== 'String') expect(await sorted(plain)).toEqual(expected)
    })
  })

  if (provider !== 'postgresql') return

  test('a timestamptz agrees with what Prisma reads on a connection that is not in UTC', async () => {
    const column = columns.find(({ native }) => native === 'Timestamptz(3)')
    await withSqlBy.exact.$transaction(
      async (db) => {
        await db.$executeRawUnsafe(`SET LOCAL TIME ZONE '${ZONE}'`)
        const select = {
          id: true,
          [column.name]: true,
          [column.list]: true,
          datetimeTimestamp0: true,
        }
        const shifted = await db.cell.findMany({ select, orderBy: byId })
        expect(shifted[1][column.name]).not.toEqual(rows[1][column.name])
        const rules = [
          ...rulesOn(column, shifted),
          ...rulesBetween('DateTime', column.name, 'datetimeTimestamp0'),
        ]
        for (const [label, predicate] of rules) {
          const expected = idsOf(shifted.filter(predicate))
          const { sql, values } = toSql(db.cell, predicate)
          expect(idsOf(await find(db, predicate)), label).toBe(expected)
          expect(idsOf(await db.$queryRawUnsafe(selectWhere(sql), ...values)), label).toBe(expected)
        }
      },
      { timeout: 60_000 },
    )
  })

  test('a bound on money stays within its range', async () => {
    for (const limit of ['92233720368547758.07', '92233720368547758.08', '-92233720368547758.09']) {
      const rule = expr((row) => row.decimalMoney?.lt(limit))
      expect(idsOf(await find(plain, rule))).toBe(idsOf(rows.filter(rule)))
    }
  })

  test('a real has the digits that the database prints', async () => {
    const powersOfTwo = Array.from({ length: 254 }, (_, at) => (at + 1) * 2 ** 23)
    const scattered = Array.from({ length: 4000 }, (_, at) => at * 534_773 + 1)
    // Among the last, two forms are often equally near.
    const nearTies = Array.from({ length: 400 }, (_, at) => 0x49800000 + at * 83_887)
    const bits = [...powersOfTwo, ...scattered, ...nearTies, 0x7f7fffff]
    const singles = Array.from(new Float32Array(new Int32Array(bits).buffer), String)
    const printed = await bare.query('SELECT v::text FROM unnest($1::text[]::real[]) AS v', [
      singles,
    ])
    expect(bits.map((it) => SHORTEST_SINGLES.literalAt(BigInt(it)))).toEqual(
      printed.rows.map(({ v }) => Number(v)),
    )
  })
})
