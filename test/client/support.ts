import { expressionify } from 'prisma-expressionify'
import { beforeAll, beforeEach, expect } from 'vitest'
import { databases, useDatabase } from '../support/databases.js'

/** Without PGlite, which is slow to open, for tests that depend little on the database. */
export const quickDatabases = databases.filter((name) => name !== 'pglite')

const ROLLED_BACK = new Error('rolled back')

/** A seeded database with an extended client `db`, and its rows linked to each other in memory. */
export function useClient(name, options) {
  const context = useDatabase(name, options)
  beforeAll(async () => {
    context.db = context.client.$extends(expressionify())
    Object.assign(context, await loadRows(context.client))
  })
  beforeEach(() => void (context.statements.length = 0))
  return context
}

async function loadRows(client) {
  const orderBy = { id: 'asc' }
  const users = await client.user.findMany({ orderBy, include: { profile: true } })
  const posts = await client.post.findMany({ orderBy, include: { category: true, tags: true } })
  for (const post of posts) post.author = users.find((user) => user.id === post.authorId)
  for (const user of users) {
    user.posts = posts.filter((post) => post.author === user)
    user.manager = users.find((other) => other.id === user.managerId) ?? null
    user.reports = users.filter((other) => other.managerId === user.id)
  }
  return { users, posts }
}

export const ids = (rows) => rows.map((row) => row.id).sort((a, b) => a - b)

/** The rows that match. One on which the predicate throws does not. */
export const matching = (rows, predicate) =>
  rows.filter((row) => {
    try {
      return predicate(row)
    } catch {
      return false
    }
  })

/** Runs writes in a transaction that leaves no trace. */
export async function rolledBack(db, action) {
  const transaction = db.$transaction(
    async (tx) => {
      await action(tx)
      throw ROLLED_BACK
    },
    { timeout: 30_000 },
  )
  await transaction.catch((error) => {
    if (error !== ROLLED_BACK) throw error
  })
}

export async function expectRefusal({ statements }, query, code, message = '') {
  statements.length = 0
  await expect(query).rejects.toMatchObject({
    name: 'ExpressionifyError',
    code,
    message: expect.stringContaining(message),
  })
  expect(statements).toEqual([])
}

/** A function as a build without the transformer leaves it. */
export const untransformed = (fn) => fn.bind(null)
