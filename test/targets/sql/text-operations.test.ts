import { deserialize, expressionify, not, serialize } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { compile, partition } from '../../fuzz/predicates.js'
import { databases, useDatabase } from '../../support/databases.js'
import { PATTERNS, PIECES, POWERS, TEXTS } from './text-cases.js'

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  let rows, exact, collated

  beforeAll(async () => {
    const data = TEXTS.map((text, at) => ({
      id: at + 1,
      text,
      textOpt: at % 3 ? text : null,
      int: (at % 21) - 10,
      big: BigInt((at % 21) - 10),
      float: (at - 30) / 10,
      decimal: `${(at - 30) / 10}`,
      bool: true,
      date: new Date(Date.UTC(2024, 0, 1, at)),
      json: {},
      bytes: new Uint8Array(),
      role: 'USER',
    }))
    await database.client.sample.createMany({ data })
    const loaded = await database.client.sample.findMany({ orderBy: { id: 'asc' } })
    // PGlite drops a leading U+FEFF when it reads a text.
    rows = loaded.map((row, at) => ({ ...row, text: data[at].text, textOpt: data[at].textOpt }))
    const client = database.newClient(withSql)
    exact = client.$extends(expressionify({ text: 'exact' }))
    collated = client.$extends(expressionify())
  })

  const idsOf = async (db, where) =>
    (await db.sample.findMany({ where, select: { id: true }, orderBy: { id: 'asc' } })).map(
      (row) => row.id,
    )

  test.runIf(name === 'sqlite')('SQL that SQLite cannot parse gets a clear error', async () => {
    const deep = `r.text${'.slice(1).toLowerCase()'.repeat(4)}`
    let where = compile(`(r) => ${deep}.length > r.int`).transformed
    for (let level = 0; level < 12; level++) where = { NOT: [{ int: level }, { NOT: where }] }
    await expect(idsOf(exact, where)).rejects.toMatchObject({
      code: 'too-complex',
      hint: expect.stringContaining('SQLite 3.46'),
    })
  })

  async function expectRows(db, body) {
    const { original, transformed } = compile(`(r) => ${body}`, database.Prisma.Decimal)
    const expected = partition(rows, original)
    expect(Math.min(...expected.map((ids) => ids.length)), 'must split the rows').toBeGreaterThan(0)
    expect([await idsOf(db, transformed), await idsOf(db, not(transformed))]).toEqual(expected)
    expect(partition(rows, deserialize(serialize(transformed))), 'stored').toEqual(expected)
  }

  // A pattern that is more than plain text never follows the collation.
  test.each(PATTERNS)('%s', (body) => expectRows(collated, body))
  test.each([...PIECES, ...POWERS])('%s', (body) => expectRows(exact, body))

  test('a power of a bigint is a product', async () => {
    const { original, transformed } = compile('(r) => r.big ** 3n > BigInt(r.id)')
    expect(await idsOf(exact, transformed)).toEqual(partition(rows, original)[0])
  })

  test('a pattern on which engines backtrack gets its answer on a long text', async () => {
    const long = (end) => ({ title: 'x', content: 'ab'.repeat(8000) + end })
    const { posts } = await exact.user.create({
      data: {
        email: 'long',
        name: 'x',
        dateOfBirth: new Date(0),
        posts: { create: [long('!'), long('?'), long('')] },
      },
      include: { posts: { orderBy: { id: 'asc' } } },
    })
    for (const [pattern, index] of [
      ['/^(\\w+)+$|!/', [0, 2]],
      ['/^(a|b)+\\?$/', [1]],
    ]) {
      const { transformed } = compile(`(p) => ${pattern}.test(p.content)`)
      const found = await exact.post.findMany({ where: transformed, orderBy: { id: 'asc' } })
      expect(found.map(({ id }) => id)).toEqual(index.map((at) => posts[at].id))
    }
  })
})
