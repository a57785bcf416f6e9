import { expr, expressionify, not, serialize } from 'prisma-expressionify'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { compile, partition } from '../fuzz/predicates.js'
import { fillDatabase } from '../fuzz/rows.js'
import { whereOf } from '../language/where-of.js'
import { databases, useDatabase } from '../support/databases.js'

/** The body of `(u) => …`, where `me` is given and `mine()` reads it and counts its calls. */
function rule(body, me) {
  const mine = vi.fn(() => me.id)
  return { mine, ...compile(`(u) => ${body}`, undefined, { me, mine }) }
}

// With no `me`, no row reaches `mine()`, and the code alone shows that.
const GUARDED = [
  '{ if (!u.age || !me) return false; return u.age > mine() }',
  '{ if (u.age && me) return u.age > mine(); return u.active }',
  '{ if (!(u.age && me)) return u.active; else return u.age > mine() }',
  '{ if (u.active) return true; if (u.age === null || me == null) return false; return u.age > mine() }',
  '{ if (u.age) { if (u.active || !me) return true } else return false; return u.age > mine() }',
  '!u.age || !me ? u.active : u.age > mine()',
  'u.age && me ? u.age > mine() : u.active',
  '(!u.age || !me) || u.age > mine()',
  '(u.age && me) && u.age > mine()',
  '!(!u.age || !me) && u.age > mine()',
  'u.active || (Boolean(u.age && me) && u.age > mine())',
  '(u.nick ?? me?.nick ?? "a") ?? mine()',
  '((u.active ? me : null) && mine()) ?? u.active',
  '(u.active ? me : undefined)?.is(mine())',
  '{ const known = !!u.age && !!me; return known && u.age > mine() }',
  '{ const known = !!u.age && !!me; if (known === false) return u.active; return u.age > mine() }',
  '{ const who = u.age ? me : null; if (who == null) return u.active; return u.age > mine() }',
  '{ let ok = true; if (!u.age || !me) ok = false; return ok ? u.age > mine() : u.active }',
  '{ const old = u.age > 18; if (old && !me) return true; return old && u.age > mine() }',
  '{ if (u.age !== null && !me) return true; if (u.age === null) return false; return u.age > mine() }',
  '{ if (u.active) return true; if (!u.active && !me) return false; return u.age > mine() }',
  '{ const stranger = (x) => !x.age || !me; if (stranger(u)) return u.active; return u.age > mine() }',
  '{ const stranger = (x) => { if (!x.age) return true; return !me }; return stranger(u) ? u.active : mine() }',
  '{ const check = (x) => { if (!x.age || !me) throw new Error() }; check(u); return u.age > mine() }',
  '{ if (!u.age || !me) throw new Error(); return u.age > mine() }',
  '{ if (u.active) return true; if (u.age && me) return u.age > mine(); throw new Error() }',
  '{ if (u.age && me) return u.age > mine(); throw new Error() }',
  '{ switch (true) { case !u.age || !me: return u.active; default: return u.age > mine() } }',
  '{ switch (u.role) { case "ADMIN": return true; case "USER": if (!u.age || !me) break; return u.age > mine() } return false }',
  '{ for (const n of [1, 2]) { if (u.id === n || !me) continue; if (u.age > mine()) return true } return u.active }',
  '{ for (const n of [1, 2]) { if (u.id === n || !me) break; if (u.age > mine()) return true } return u.active }',
  '{ for (const p of u.posts) { if (!p.published || !me) continue; if (p.id > mine()) return true } return u.active }',
  '{ for (const p of u.posts) if (p.published && me && p.id > mine()) return true; return u.active }',
  '{ let ok = true; for (const p of u.posts) if (p.published || !me || mine()) { ok = false; break } return ok }',
  '{ let ok = false; for (const p of u.posts) if (p.published || !me || mine()) ok = true; return ok }',
  'u.posts.some((p) => { if (!p.published || !me) return p.id > 9; return p.id > mine() })',
  'u.posts.every((p) => (p.published && me ? p.id > mine() : p.id > 9))',
  '{ if (!u.posts.some((p) => p.published && me)) return u.active; return u.age > mine() }',
  '[1, 2].some((n) => (n === 1 ? u.id === n || !me : u.age > mine()))',
  '[1, 2].find((n) => (n === 1 ? u.id === n || !me : u.age > mine())) === 1',
  '[1, 2].filter((n) => u.id > n && me).some(() => u.age > mine())',
  '{ const above = (n = mine()) => u.age > n; return above(u.active ? 18 : (me?.age ?? null)) }',
]

// No row reaches `mine()` here either, but it takes the schema or arithmetic to see that.
const IMPOSSIBLE = [
  '{ if (u.name === null) return u.id === mine(); return u.active }',
  '{ if (u.name !== null) return u.active; return u.id === mine() }',
  '{ switch (u.role) { case "USER": return false; case "EDITOR": case "ADMIN": return true } return mine() }',
  '{ if (u.id > 5) return true; if (u.id <= 5) return false; return mine() }',
  '{ if (u.name === null) { if (!me) throw new Error("no user") } return u.active }',
  'u.role === "OWNER" ? mine() : u.active',
  'u.active || (u.id === 0.5 && mine())',
  '(u.name ?? mine()) === "a"',
  '{ const { name = mine() } = u; return name === "a" }',
  'u.posts.some((p) => (p.title === null ? mine() : p.published))',
  '{ for (const p of u.posts) { if (p.title === null) mine(); if (p.published) return true } return false }',
  '[1, 2].find((n) => (n === 1 ? u.name !== null : mine())) === 1',
]

// Some rows do reach `mine()`, so `rows.filter` could throw.
const REACHED = [
  'u.active || u.id === mine()',
  'u.active ? mine() : true',
  '(u.nick ?? mine()) !== null',
  '(u.active && mine()) || true',
  '{ if (u.active) mine(); return true }',
  '{ if (u.active) mine(); return false }',
  '{ if (u.active) return false; mine(); return false }',
  '{ if (u.active && mine()) return true; return u.profile.id > 0 }',
  '{ const unused = u.active ? mine() : 0; return u.id > 1 }',
  '{ while (true) { if (u.active) return true; mine() } }',
  '{ const { bio = mine() } = u.profile ?? {}; return true }',
  '[1, 2].findIndex((n) => (n === 1 ? u.active : mine())) < 5',
  'u.posts.some((p) => p.id === mine())',
  'u.posts.every((p) => p.published || mine())',
  'u.posts.map(() => mine()).length > 0',
  'u.posts.filter(() => mine()).length >= 0',
  '{ u.posts.find(() => mine()); return true }',
  '{ u.posts.map(() => mine()); return true }',
  '{ for (const p of u.posts) mine(); return true }',
  '{ for (const p of u.posts) if (p.id === mine()) return true; return false }',
  '{ for (const p of u.posts) { if (p.published) return true; mine() } return false }',
  '{ let ok = false; for (const p of u.posts) if (p.id === mine()) ok = true; return ok }',
]

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  let users, db
  beforeAll(async () => {
    users = (await fillDatabase(database, { seed: 7, exact: false })).user
    db = database.client.$extends(expressionify())
  })

  async function expectSameRows({ original, transformed }) {
    const ids = async (where) =>
      (await db.user.findMany({ where, select: { id: true }, orderBy: { id: 'asc' } })).map(
        (row) => row.id,
      )
    expect([await ids(transformed), await ids(not(transformed))]).toEqual(
      partition(users, original),
    )
  }

  test.each(GUARDED)('does not run what is guarded: %s', async (body) => {
    const signedOut = rule(body, undefined)
    await expectSameRows(signedOut)
    expect(signedOut.mine).not.toHaveBeenCalled()
    await expectSameRows(rule(body, { id: 7, is: (id) => id === 7 }))
  })

  test.each(IMPOSSIBLE)('ignores an error that no row can meet: %s', async (body) => {
    await expectSameRows(rule(body, undefined))
  })

  test.each(REACHED)('fails with an error that a row can meet: %s', async (body) => {
    const { original, transformed, mine } = rule(body, undefined)
    const error = new RangeError('no user')
    mine.mockImplementation(() => {
      throw error
    })
    expect(() => users.filter(original)).toThrow(error)
    database.statements.length = 0
    for (const where of [transformed, not(transformed)]) {
      await expect(db.user.findMany({ where })).rejects.toBe(error)
    }
    expect(database.statements).toEqual([])
  })

  test('a guard works in a projection and a sort key, and an error there comes first', async () => {
    const me = undefined
    const guarded = expr((u) => (!u.age || !me ? u.id : me.id))
    const ids = users.map((user) => user.id).sort((a, b) => a - b)
    expect(await db.user.findMany({ select: guarded, orderBy: guarded })).toEqual(ids)
    const unguarded = expr((u) => (u.active ? me.id : u.id))
    database.statements.length = 0
    await expect(db.user.findMany({ select: unguarded })).rejects.toThrow(TypeError)
    await expect(db.user.findMany({ orderBy: unguarded })).rejects.toThrow(TypeError)
    expect(database.statements).toEqual([])
  })
})

test('a guarded rule can be stored, and one that throws cannot', () => {
  expect(serialize(rule(GUARDED[0], undefined).transformed)).toBeTypeOf('string')
  expect(() => serialize(rule(REACHED[0], undefined).transformed)).toThrow(TypeError)
})

test('a guard that every row fails may still throw for some rows', () => {
  const { transformed } = rule('!u.profile.id || !me || mine()', undefined)
  expect(whereOf(transformed)).toEqual(whereOf(expr((u) => u.profile !== null)))
})

test('row-free code runs once, in order, and stops where it throws', () => {
  const calls = []
  const note = (name) => calls.push(name)
  const me = undefined
  const predicate = expr((u) => {
    note('first')
    if (u.name === null) note(note(me.id) + note('after the error'))
    if (u.active && note('guard') && me) note('guarded')
    else note('otherwise')
    return u.id > note('last')
  })
  expect(whereOf(predicate)).toEqual({ id: { gt: 4 } })
  expect(calls).toEqual(['first', 'guard', 'otherwise', 'last'])
})
