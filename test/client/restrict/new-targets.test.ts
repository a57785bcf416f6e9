import { describe, expect, test } from 'vitest'
import { ids, quickDatabases } from '../support.js'
import { useTenants } from './tenants.js'

describe.each(quickDatabases)('%s: a key that points at a row of the same call', (name) => {
  const database = useTenants(name)
  const parents = async () => (await database.posts()).slice(2).map((post) => post.parentId)

  test('createMany takes a parent with its child', async () => {
    const data = [{ id: 10 }, { id: 11, parentId: 10 }]
    expect(await database.mine.post.createMany({ data })).toEqual({ count: 2 })
    expect(await parents()).toEqual([null, 10])
  })

  test('a nested createMany does too', async () => {
    const data = [{ id: 10 }, { id: 11, parentId: 10 }]
    await database.mine.user.update({ where: { id: 1 }, data: { posts: { createMany: { data } } } })
    expect(await parents()).toEqual([null, 10])
  })

  test('a new row may refer to itself', async () => {
    const { post } = database.mine
    expect(await post.create({ data: { id: 10, parentId: 10 } })).toMatchObject({ parentId: 10 })
    expect(await post.createMany({ data: [{ id: 11, parentId: 11 }] })).toEqual({ count: 1 })
    expect(await parents()).toEqual([10, 11])
  })

  test('a hidden parent beside a new one is still not found', async () => {
    const data = [{ id: 10 }, { id: 11, parentId: 10 }, { id: 12, parentId: 2 }]
    await expect(database.mine.post.createMany({ data })).rejects.toMatchObject({ code: 'P2025' })
    expect(ids(await database.posts())).toEqual([1, 2])
  })

  test.runIf(name !== 'sqlite')('a skipped duplicate does not vouch for a hidden row', async () => {
    const data = [{ id: 2 }, { id: 11, parentId: 2 }]
    const create = database.mine.post.createMany({ data, skipDuplicates: true })
    await expect(create).rejects.toMatchObject({ code: 'P2025' })
    expect(ids(await database.posts())).toEqual([1, 2])
  })
})
