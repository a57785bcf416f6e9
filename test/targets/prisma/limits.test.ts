import { and, expr, or, toWhere } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { errorOf, oracleFor } from './oracle.js'

const range = (length) => Array.from({ length }, (_, index) => index)
const among = (ids) => expr((u) => ids.includes(u.id))
const branches = (count) => range(count).map((n) => expr((u) => u.id > n && u.score === n))

/** @expressionify */
function reportsTo(user, depth) {
  return depth === 0 ? user.active : user.reports.some((report) => reportsTo(report, depth - 1))
}

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name)
  const sqlite = database.provider === 'sqlite'
  let users
  beforeAll(async () => {
    users = await oracleFor(database.client.user, { manager: true, posts: true })
  })

  /** The largest size that is accepted. */
  function largest(make, limit) {
    let [low, high] = [1, limit]
    while (low < high) {
      const middle = Math.ceil((low + high) / 2)
      if (errorOf(() => toWhere(database.client.user, make(middle)))) high = middle - 1
      else low = middle
    }
    return low
  }

  test('a list is never split, and a longer one is refused', async () => {
    const { user } = database.client
    const length = largest((n) => among(range(n)), 100_000)
    expect(length).toBeGreaterThan(
      { sqlite: 900, postgresql: 32_000, mysql: 64_000 }[database.provider],
    )
    database.statements.length = 0
    const where = toWhere(user, among(range(length)))
    const page = await user.findMany({ where, orderBy: { id: 'desc' }, skip: 2, take: 2 })
    expect(page.map((row) => row.id)).toEqual([6, 5])
    expect(database.statements).toHaveLength(1)

    expect(users.refuses(among(range(100_000))).message).toContain('ids.includes(u.id)')
    users.refuses(expr((u) => u.active || !among(range(100_000))(u)))
  })

  test('1,200 branches', async () => {
    await users.agreesIf(!sqlite, or(...branches(1200)))
    await users.agrees(or(...branches(300)))
  })

  if (sqlite) {
    test('the widest filter inside a relation runs', async () => {
      const make = (count) =>
        expr((u) => u.posts.some((p) => range(count).some((n) => p.title.includes(`${n}.`))))
      const count = largest(make, 2000)
      expect(count).toBeGreaterThan(400)
      expect(await users.agrees(make(count))).toEqual([3])
    })

    test('a test of a nullable column counts once, and a list in a relation by its length', async () => {
      const some = range(450).map((n) => expr((u) => u.age !== n && u.id > n))
      await users.agrees(or(...some))
      const ids = range(940)
      await users.agrees(expr((u) => u.posts.some((p) => ids.includes(p.id))))
    })

    test('the longest list of Json values that is accepted is one statement', async () => {
      const { user } = database.client
      const make = (count) => expr((u) => range(count).includes(u.settings?.level))
      const where = toWhere(user, make(largest(make, 2000)))
      expect(where.OR.length).toBeGreaterThan(230)
      database.statements.length = 0
      await user.findMany({ where })
      expect(database.statements).toHaveLength(1)
    })
  }

  test('a rule in frequent use is refused at the same length as a new one', () => {
    const { user } = database.client
    const make = (ids) => expr((u) => u.posts.some((p) => ids.includes(p.id)))
    const length = largest((n) => make(range(n)), 100_000)
    for (const n of range(20)) toWhere(user, make(range(n + 2)))
    expect(toWhere(user, make(range(length))).posts.some.id.in).toHaveLength(length)
    expect(errorOf(() => toWhere(user, make(range(length + 1)))).code).toBe('needs-sql')
  })

  test('thirty early returns', async () => {
    const steps = range(30)
    const predicate = expr((u) => {
      for (const n of steps) {
        if (n % 2 ? u.age === n + 10 : u.score === n) return n % 2 === 1
      }
      return u.active
    })
    expect(await users.agrees(predicate)).not.toEqual([])
  })

  test('thirty nested ternaries', async () => {
    const from = expr((u, n) =>
      n === 30
        ? u.active
        : u.age === n + 10 || u.managerId === n + 5
          ? u.score > n
          : from(u, n + 1),
    )
    expect(await users.agrees(expr((u) => from(u, 0)))).not.toEqual([])
  })

  test('the deepest filter that is accepted runs, also in a count', async () => {
    const { user } = database.client
    const nested = (depth) =>
      branches(depth).reduce(
        (rest, branch, n) =>
          n % 2
            ? or(branch, rest)
            : and(
                expr((u) => u.age !== n),
                rest,
              ),
        expr((u) => u.active),
      )
    const depth = largest(nested, 150)
    expect(depth).toBeGreaterThan(55)
    expect(depth).toBeLessThan(150)
    const count = await user.count({ where: toWhere(user, nested(depth)) })
    expect(count).toBe(users.kept(nested(depth)).length)

    const chain = (length) => expr((u) => reportsTo(u, length))
    const length = largest(chain, sqlite ? 20 : 10)
    expect(length).toBeGreaterThan(5)
    expect(await user.count({ where: toWhere(user, chain(length)) })).toBe(0)
  })

  test('joins', async () => {
    const each = (make) => or(...range(70).map(make))
    await users.agrees(each((n) => expr((u) => u.manager?.age === n && u.manager.score > n)))
    const separate = each((n) => expr((u) => u.id === n && u.manager?.score > n))
    if (database.provider === 'postgresql') {
      expect(toWhere(database.client.user, separate).OR).toHaveLength(70)
    } else users.refuses(separate)
  })
})
