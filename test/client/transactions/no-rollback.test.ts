import { ExpressionifyError } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { likeD1Http } from '../../support/sqlite-adapters.js'
import { account, useAccounts } from './support.js'

describe.runIf(databases.includes('sqlite'))('with no rollback, as with PrismaD1Http', () => {
  const database = useAccounts('sqlite', { wrap: likeD1Http })

  test.each([
    ['create', { data: account(3, 2) }],
    ['update', { where: { id: 1 }, data: { tenant: 2 } }],
  ])('a checked %s is refused before any statement', async (operation, args) => {
    database.statements.length = 0
    const error = await database.mine.account[operation](args).catch((thrown) => thrown)
    const sent = [...database.statements]

    expect(await database.stored()).toEqual([account(1), account(2)])
    expect(error).toBeInstanceOf(ExpressionifyError)
    expect(error.code).toBe('unsupported-operation')
    expect(sent).toEqual([])
  })

  test('a write whose rules fit in its one statement still works', async () => {
    await database.client.account.create({ data: account(3, 2) })
    expect(await database.mine.account.deleteMany()).toEqual({ count: 2 })
    expect(await database.stored()).toEqual([account(3, 2)])
  })
})
