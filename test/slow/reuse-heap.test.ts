import { setTimeout } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { and, deserialize, expr, expressionify, serialize, toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { expect, test } from 'vitest'
import { transformSource } from '../../transformer/transform-source.js'
import { useDatabase } from '../support/databases.js'

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')

async function liveHeap() {
  for (let round = 0; round < 3; round++) {
    await setTimeout(20)
    collect()
  }
  return process.memoryUsage().heapUsed
}

const database = useDatabase('sqlite')
const RULES = Number(process.env.HEAP_RULES ?? 100_000)
/** A WeakMap's table grows with what dies between two collections, so they come at equal steps. */
const SPELL = 10_000

/** @expressionify */
const isLive = (user) => user.active && user.deletedAt === null

const visibleTo = (viewer) =>
  expr(
    (u) =>
      u.email === viewer.email ||
      viewer.teams.includes(u.managerId) ||
      (u.createdAt > viewer.since && u.score * 2 + viewer.bonus() > viewer.id) ||
      viewer.words.some((word) => u.name.includes(word)),
  )

function viewerOf(n, padding = '') {
  const words = Array.from({ length: n % 4 }, (_, index) => `word ${n} ${index}`)
  const email = `${n}@example.com${padding}`
  return { id: n + 1, email, teams: [n, n + 1], since: new Date(n), words, bonus: () => n % 7 }
}

const { code } = transformSource('/** @expressionify */\nconst rule = (u) => u.id > min', 'rule.js')
const loadModule = new Function('min', `${code}\nreturn rule`)

test.each([
  ['closures', 1, (n) => and(isLive, visibleTo(viewerOf(n)))],
  ['stored rules', 1, (n) => deserialize(serialize(expr((u) => u.id > n && u.name !== `${n}`)))],
  [
    'stored rules beside a function',
    1,
    (n) => and(isLive, deserialize(serialize(expr((u) => u.id > n)))),
  ],
  // As under a development server, which loads a module again after each change.
  ['calls, twenty for each new tree', 20, (n) => loadModule(n + 1)],
])(`the heap stays flat over ${RULES} %s`, async (name, calls, ruleOf) => {
  const db = database.client.$extends(expressionify())
  async function run(from, count) {
    for (let n = from; n < from + count; n += calls) {
      const rule = ruleOf(n)
      for (let call = 0; call < calls; call++) toWhere(db.user, rule)
      if (n % 10 === 0) toSql(db.user, rule, { alias: `t${n}` })
      if (n % 200 === 0) await db.user.count({ where: rule })
      database.statements.length = 0
    }
  }
  await run(0, SPELL)
  const before = await liveHeap()
  let after
  for (let from = SPELL; from <= RULES; from += SPELL) {
    await run(from, SPELL)
    after = await liveHeap()
  }
  console.log(`${name}: ${(before / 1e6).toFixed(2)} MB, then ${(after / 1e6).toFixed(2)} MB`)
  // One pointer for each rule would exceed this.
  expect(after - before).toBeLessThan(600_000)
})

test('no object, function or text that a rule captured stays alive', async () => {
  const db = database.client.$extends(expressionify())
  const references = []
  // A function of its own, so that its rehearsals see these values. A stored text would show by its size.
  const rule = (viewer) =>
    expr(
      (u) =>
        u.email === viewer.email ||
        (viewer.teams.includes(u.id) && u.createdAt > viewer.since) ||
        u.score + viewer.bonus() > 5,
    )
  async function use(n) {
    const viewer = viewerOf(n + 1, Buffer.alloc(2_000_000, 97 + (n % 26)).toString())
    const where = rule(viewer)
    references.push(
      ...[viewer, viewer.teams, viewer.since, viewer.bonus, where].map((it) => new WeakRef(it)),
    )
    toWhere(db.user, where)
    toSql(db.user, where)
  }
  const memory = async () => (await liveHeap()) + process.memoryUsage().external
  const before = await memory()
  for (let n = 0; n < 40; n++) await use(n)
  // V8 keeps the last text that a regular expression matched.
  expect(/a/.test('a')).toBe(true)
  expect((await memory()) - before).toBeLessThan(1_500_000)
  expect(references.filter((reference) => reference.deref())).toEqual([])
})
