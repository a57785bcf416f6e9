// The SQL target with a schema's text and a bare connection, as a client other than Prisma's would use it.

import { readdirSync, readFileSync } from 'node:fs'
import { expr, readSchema } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { expand } from '../../../runtime/expand/expand.js'
import { UNKNOWN_SCOPE } from '../../../runtime/ir/filters/scope.js'
import { STORED } from '../../../runtime/ir/view.js'
import { normalize } from '../../../runtime/normalize/normalize.js'
import { normalizeKey } from '../../../runtime/normalize/sort-key.js'
import { normalizeUpdate } from '../../../runtime/normalize/update/update.js'
import { readsOf } from '../../../runtime/targets/sql/fragment.js'
import { onRow, printWithLiterals } from '../../../runtime/targets/sql/print.js'
import { dialectOf, filterSql, sortKeySql, updateSql } from '../../../runtime/targets/sql/sql.js'
import { databases, schemaFor, useDatabase } from '../../support/databases.js'

describe.each(databases)('read rules hold inside subqueries: %s', (name) => {
  const database = useDatabase(name)
  const dialect = dialectOf(database.provider)
  const schema = readSchema(schemaFor(database.provider))
  const [model, post] = [schema.model('User'), schema.model('Post')]
  const table = dialect.quote('User')
  const isVisible = expr((p) => p.published)
  const options = { view: { ...STORED, hides: (it) => it === post } }
  const visible = (it) => (it === post ? normalize(expand(isVisible), post) : undefined)
  const given = { text: 'exact', scope: { ...UNKNOWN_SCOPE, visible }, anyDriver: true }
  const textOf = (fragment) => printWithLiterals(onRow(fragment, table), dialect)
  const idsBy = async (ending) =>
    (await database.client.$queryRawUnsafe(`SELECT id FROM ${table} ${ending}`)).map(({ id }) =>
      Number(id),
    )

  async function load() {
    const users = await database.client.user.findMany({
      include: { posts: true },
      orderBy: { id: 'asc' },
    })
    expect(users.flatMap(({ posts }) => posts).every(isVisible)).toBe(false)
    return users.map((user) => ({ ...user, posts: user.posts.filter(isVisible) }))
  }

  test('of a filter', async () => {
    const rule = expr((u) => u.posts.length === 1)
    const where = filterSql(normalize(expand(rule), model, options), { id: 0, model }, given)
    const expected = (await load()).filter(rule).map(({ id }) => id)
    expect(await idsBy(`WHERE ${textOf(where)} ORDER BY id`)).toEqual(expected)
  })

  test('of a sort key', async () => {
    const key = expr((u) => u.posts.reduce((sum, p) => sum + p.views, u.posts.length))
    const order = sortKeySql(normalizeKey(expand(key), model, options), model, given)
    const expected = (await load()).sort((a, b) => key(a) - key(b)).map(({ id }) => id)
    expect(await idsBy(`ORDER BY ${textOf(order)}, id`)).toEqual(expected)
  })

  test('of assignments', async () => {
    const change = expr((u) => ({ age: u.posts.length, score: u.age ?? 0 }))
    const expected = (await load()).map(change)
    const update = normalizeUpdate(expand(change), model, undefined, options)
    const { prefix, list } = updateSql(update, given)
    await database.client.$executeRawUnsafe(`${prefix}UPDATE ${table} SET ${textOf(list)}`)
    expect(await load()).toMatchObject(expected)
  })
})

describe('a fragment', () => {
  const model = readSchema(schemaFor('postgresql')).model('User')
  const fragmentOf = (rule) =>
    filterSql(normalize(expand(rule), model), { id: 0, model }, { text: 'collation' })

  test('knows what it reads, whatever its values say', () => {
    const plain = fragmentOf(
      expr((u) => u.age > u.score && u.name === '(SELECT "nick" FROM "Post")'),
    )
    expect(plain.hasSubquery).toBe(false)
    expect(readsOf(plain)).toEqual({ columns: new Set(['age', 'score', 'name']), tables: [] })

    const related = fragmentOf(expr((u) => u.reports.some((r) => r.age > u.score)))
    expect(related.hasSubquery).toBe(true)
    expect(readsOf(related).columns).toEqual(new Set(['id', 'score']))
    expect(new Set(readsOf(related).tables)).toEqual(new Set([model]))
  })

  test('has bare columns until its row is named', () => {
    const fragment = fragmentOf(expr((u) => u.score > -1.5 && u.name !== "O'Neil"))
    expect(printWithLiterals(fragment, dialectOf('postgresql'))).toBe(
      `("score" > (-1.5) AND "name" <> 'O''Neil')`,
    )
    expect(() => `${fragment}`).toThrow(/template/)
  })
})

describe('the source', () => {
  const linesIn = (folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .flatMap((file) =>
        readFileSync(`${folder}/${file}`, 'utf8')
          .split('\n')
          .map((line) => `${file}: ${line}`),
      )
      .filter((line) => !/^\S+ +(\/\/|\/?\*)/.test(line))
  const lines = linesIn('runtime/targets/sql')

  test('names a database only among the dialects', () => {
    const others = lines.filter((line) => !line.startsWith('dialects'))
    expect(others.filter((line) => /'(postgresql|sqlite|mysql|mariadb)'/.test(line))).toEqual([])
  })

  test('writes each subquery with its own tag', () => {
    expect(lines.filter((line) => /\bsql`[^`]*\b(SELECT|WITH RECURSIVE)\b/.test(line))).toEqual([])
  })
})
