import { readReplicas } from '@prisma/extension-read-replicas'
import { expressionify, restrict } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { ids, quickDatabases } from '../support.js'
import { REFUSED, TENANCY, unlessRefused, useTenants } from './tenants.js'

const ORDERS = {
  'before ours': (other) => [other, expressionify(), restrict(TENANCY)],
  'between ours': (other) => [expressionify(), other, restrict(TENANCY)],
  'after ours': (other) => [expressionify(), restrict(TENANCY), other],
}

describe.each(quickDatabases)('%s', (name) => {
  const database = useTenants(name)
  let replica

  describe.each(Object.keys(ORDERS))('with read replicas %s', (order) => {
    function client() {
      replica ??= database.newClient().$extends(expressionify())
      const extensions = ORDERS[order](readReplicas({ replicas: [replica] }))
      return extensions.reduce((db, extension) => db.$extends(extension), database.client)
    }

    test('a read that goes to a replica is restricted', async () => {
      expect(ids(await client().post.findMany())).toEqual([1])
    })

    describe.each(['$primary', '$replica'])('%s()', (method) => {
      test('reads no hidden row', async () => {
        const db = client()
        const found = () => db[method]().post.findMany().then(ids)
        expect(await unlessRefused(found)).toBeOneOf([[1], REFUSED])
      })

      test('writes no hidden row', async () => {
        const db = client()
        const result = await unlessRefused(() => db[method]().post.deleteMany())
        expect([result, ids(await database.posts())]).toBeOneOf([
          [{ count: 1 }, [2]],
          [REFUSED, [1, 2]],
        ])
      })

      test('reads no hidden row in a transaction of its own', async () => {
        const db = client()
        const found = () => db[method]().$transaction((tx) => tx.post.findMany().then(ids))
        expect(await unlessRefused(found)).toBeOneOf([[1], REFUSED])
      })

      test('takes no raw query', async () => {
        const db = client()
        expect(await unlessRefused(() => db[method]().$queryRaw`SELECT 1`)).toBe(REFUSED)
      })
    })

    // It gives a client outside the transaction, which on SQLite waits for the one connection.
    test.runIf(name !== 'sqlite')(
      '$primary() inside a transaction reads no hidden row',
      async () => {
        const found = () => client().$transaction((tx) => tx.$primary().post.findMany().then(ids))
        expect(await unlessRefused(found)).toBeOneOf([[1], REFUSED])
      },
    )
  })
})
