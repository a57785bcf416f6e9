import { describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { likeBetterSqlite3 } from '../../support/sqlite-adapters.js'
import { account, useAccounts } from './support.js'

describe.runIf(databases.includes('sqlite'))('on one connection, as with better-sqlite3', () => {
  const database = useAccounts('sqlite', { wrap: likeBetterSqlite3 })

  test('a denied write does not take the plain creates beside it along', async () => {
    const { db, mine } = database
    const rows = Array.from({ length: 20 }, (_, at) => account(10 + at))
    // Connecting takes long enough to keep the calls apart.
    await db.account.count()

    const denied = mine.account.create({ data: account(3, 2) }).catch((error) => error)
    for (const data of rows) await db.account.create({ data })

    expect(await denied).toMatchObject({ code: 'denied' })
    expect(await database.stored()).toEqual([account(1), account(2), ...rows])
  })
})
