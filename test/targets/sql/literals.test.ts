import fc from 'fast-check'
import { ExpressionifyError, readSchema } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { expand } from '../../../runtime/expand/expand.js'
import { normalize } from '../../../runtime/normalize/normalize.js'
import { bind, sql } from '../../../runtime/targets/sql/fragment.js'
import { onRow, printWithLiterals } from '../../../runtime/targets/sql/print.js'
import { dialectOf, filterSql } from '../../../runtime/targets/sql/sql.js'
import { compile, partition, predicates } from '../../fuzz/predicates.js'
import { fillDatabase } from '../../fuzz/rows.js'
import { DATABASE_LIMIT } from '../../fuzz/updates/judge.js'
import { databases, useDatabase } from '../../support/databases.js'

const RUNS = Number(process.env.FUZZ_RUNS ?? 60)

const TEXTS = [
  '', "'", "''", '\\', "\\'", "'; DROP TABLE x; --", "\\'; --", '"', '`', '?', '$1', '$$', '/*', '*/',
  '\n', '\r\n', '\t', '\x1a', '\x7f', ' a ', 'é', '\u00bf\'', '縗\'', '😀', '\uffff', '\u2028', '\\u0041', '%_',
] // prettier-ignore

/** The settings under which a server reads quotes differently. */
const MODES = {
  postgresql: ['SET LOCAL standard_conforming_strings = off', 'SELECT 1'],
  mysql: [
    "SET sql_mode = CONCAT(@@sql_mode, ',NO_BACKSLASH_ESCAPES,ANSI_QUOTES')",
    'SET sql_mode = DEFAULT',
  ],
  sqlite: ['SELECT 1'],
}

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  const { provider } = database
  const dialect = dialectOf(provider)
  const printed = (fragment) => printWithLiterals(fragment, dialect)

  test('any text stays that text, however the server reads quotes', async () => {
    const drawn = fc.sample(fc.string({ unit: 'binary' }), { numRuns: 100, seed: 1 })
    const texts = [...TEXTS, ...drawn, 'a\0b', "\0'"].filter(
      (text) => provider !== 'postgresql' || !text.includes('\0'),
    )
    const columns = texts.map((text, at) => {
      const literal = dialect.typedText(bind(text))
      const hex = sql`hex(${literal})`
      const bytes = sql`encode(convert_to(${literal}, 'UTF8'), 'hex')`
      return `${printed(provider === 'postgresql' ? bytes : hex)} AS c${at}`
    })
    for (const mode of MODES[provider]) {
      const [row] = await database.client.$transaction(async (client) => {
        await client.$queryRawUnsafe(mode)
        return client.$queryRawUnsafe(`SELECT ${columns.join(', ')}`)
      })
      const read = texts.map((_, at) => Buffer.from(row[`c${at}`], 'hex').toString())
      expect(read).toEqual(texts)
    }
  })

  test('a number is the same double, to the last bit', async () => {
    const drawn = fc.sample(fc.noBias(fc.double({ noNaN: true, noDefaultInfinity: true })), {
      numRuns: 400,
      seed: 1,
    })
    const edges = [0, -1, 0.1, -2.5, 2 ** 53, 2 ** 63, 1e21, 1e-7, 5e-324, Number.MAX_VALUE]
    const numbers = [...edges, ...drawn]
    const columns = numbers.map((number, at) => {
      return `${printed(sql`0 -${dialect.toDouble(bind(-number))}`)} AS c${at}`
    })
    const [row] = await database.client.$queryRawUnsafe(`SELECT ${columns.join(', ')}`)
    expect(numbers.map((_, at) => Number(row[`c${at}`]))).toEqual(numbers)
  })

  test('what the database cannot hold is refused', () => {
    for (const value of ['\ud800', NaN, Infinity, ...(provider === 'postgresql' ? ['\0'] : [])]) {
      expect(() => printed(bind(value))).toThrow(/has no literal/)
    }
  })

  async function idsWhere(model, predicate) {
    const filter = normalize(expand(predicate), model)
    const fragment = filterSql(filter, { id: 0, model }, { text: 'exact', anyDriver: true })
    const where = printed(onRow(fragment, 't'))
    const query = `SELECT id FROM ${dialect.quote(model.table)} AS t WHERE ${where} ORDER BY id`
    return (await database.client.$queryRawUnsafe(query)).map(({ id }) => Number(id))
  }

  test(
    'generated predicates keep the rows that JavaScript keeps',
    { timeout: 600_000 },
    async () => {
      const schema = readSchema(database.schema)
      const tables = await fillDatabase(database, { seed: 1, exact: true })
      const grammar = { sql: true, exact: true, ordersText: true, lists: provider === 'postgresql' }
      const many = [...TEXTS, ...tables.sample.slice(0, 9).map(({ text }) => text)]
      many.push(...Array.from({ length: 100 }, (_, at) => `{"${at}",`))
      const long = { model: 'sample', source: `(r) => ${JSON.stringify(many)}.includes(r.text)` }
      let refused = 0
      for (const { model, source } of [
        long,
        ...fc.sample(predicates(grammar), { numRuns: RUNS, seed: 1 }),
      ]) {
        const { original, transformed } = compile(source, database.Prisma.Decimal)
        const ids = await idsWhere(schema.model(model), transformed).catch((error) => {
          if (!(error instanceof ExpressionifyError) && !DATABASE_LIMIT.test(error.message))
            throw error
          refused++
        })
        if (ids) expect(ids, source).toEqual(partition(tables[model], original)[0])
      }
      expect(refused / RUNS).toBeLessThan(0.15)
    },
  )
})
