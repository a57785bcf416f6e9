import { readFileSync } from 'node:fs'
import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { compile, partition } from '../fuzz/predicates.js'
import { databases, useDatabase } from '../support/databases.js'
import { refusalOf, whereOf } from './where-of.js'

const page = readFileSync(new URL('../../docs/translation.md', import.meta.url), 'utf8')
const examples = [...page.matchAll(/^```js example\r?\n([^]*?)^```/gm)]
  .flatMap(([, block]) => [...block.matchAll(/^(.+)\r?\n\/\/ (.+)/gm)])
  .map(([, body, result]) => ({ body, result, ...compile(`(u) => ${body}`) }))

const isWhere = ({ result }) => result.startsWith('{')

test('the page has examples', () => expect(examples.length).toBeGreaterThan(30))

test.each(examples)('$body gives $result', (example) => {
  const { result, transformed } = example
  if (isWhere(example)) expect(whereOf(transformed)).toEqual(new Function(`return ${result}`)())
  else expect(refusalOf(transformed).code).toBe(result)
})

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { wrapAdapter: withSql })
  const runnable = examples.filter((example) => isWhere(example) || example.result === 'needs-sql')

  test('each example keeps the rows that it keeps in memory', async () => {
    const db = database.client.$extends(expressionify({ text: 'exact' }))
    const include = {
      _count: true,
      profile: true,
      orders: true,
      posts: { include: { tags: true } },
    }
    const rows = await db.user.findMany({ include })
    for (const { body, original, transformed } of runnable) {
      const found = await db.user.findMany({ where: transformed, orderBy: { id: 'asc' } })
      const ids = found.map((user) => user.id)
      expect(ids, body).toEqual(partition(rows, original)[0])
    }
  })
})
