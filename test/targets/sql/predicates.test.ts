import { expr, expressionify, treeOf } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, test } from 'vitest'
import { databases, providerOf, useDatabase } from '../../support/databases.js'
import { fillWithAwkwardSamples } from './awkward.js'
import { expectAgreement, loadAll } from './oracle.js'

const DAY = 86_400_000
const oddKey = 'q"\\.*'

/** @expressionify */
const label = (u) => `${u.name} <${u.email}>`

/** @expressionify */
const units = (order) => order.items.reduce((sum, item) => sum + item.quantity, 0)

const CASES = {
  user: [
    expr((u) => u.posts.length > 1),
    expr((u) => u.posts.length === 1),
    expr((u) => u.posts.length >= 1.5 || u.role === 'ADMIN'),
    expr((u) => u.posts.filter((p) => p.published).length === 2),
    expr((u) => u.posts.length > u.orders.length),
    expr((u) => u.reports.length === 2),
    expr((u) => u.manager.posts.length > 2),
    expr((u) => (u.manager?.posts.length ?? 0) < 2),
    expr((u) => u.posts.reduce((sum, p) => sum + p.views, 0) > 800),
    expr((u) => u.posts.reduce((sum, p) => sum + (p.likes ?? 10), 5) > 50),
    expr((u) => u.posts.reduce((sum) => sum + u.id, 0) > 3),
    expr((u) => u.orders.reduce((sum, o) => sum + o.id, 0n) > 9007199254740992n),
    expr((u) => u.orders.some((o) => units(o) > 4)),
    expr((u) => u.posts.some((p) => p.likes > u.age)),
    expr((u) => u.posts.every((p) => p.views > u.score)),
    expr((u) => u.posts.some((p) => p.tags.length > 1)),
    expr((u) => u.posts.some((p) => p.tags.some((t) => t.id === u.id))),
    expr((u) => u.posts.some((p) => u.posts.some((q) => q.views > p.views * 10))),
    expr((u) => u.posts.some((p) => p.createdAt.getTime() - u.createdAt.getTime() > 400 * DAY)),
    expr((u) => u.manager !== null && u.manager.score > u.score + 30),
    expr((u) => u.manager?.age > u.age),
    expr((u) => u.manager?.profile?.bio?.length > u.name.length * 5),
    expr((u) => u.reports.some((r) => r.role === u.role || r.nick === u.nick || r.id === u.id + 1)),
    expr((u) => u.age % 2 === 0),
    expr((u) => u.score / u.age > 2),
    expr((u) => u.id / u.score > 1),
    expr((u) => label(u) === 'Chloé <chloe@example.com>'),
    expr((u) => u.email.startsWith(u.name.toLowerCase())),
    expr((u) => `${u.nick}!` === 'null!'),
    expr((u) => (u.nick ?? u.name).length > 3),
    expr((u) => u.nick.length > 1),
    expr((u) => u.nick?.includes('%')),
    expr((u) => u.name.toUpperCase() === 'CHLOÉ'),
    expr((u) => (u.active ? u.score : -u.score) * u.id > 100),
    expr((u) => typeof u.settings?.theme === 'string' && u.settings.theme.length + u.id > 6),
  ],
  post: [
    expr((p) => p.likes / p.views > 0.035),
    expr((p) => p.author.posts.length > 2),
    expr((p) => p.tags.length === 1),
    expr((p) => p.category?.name.toLowerCase() === p.categoryId),
    expr((p) => p.views > p.author.score * 10),
  ],
  tag: [expr((t) => t.posts.length === 2), expr((t) => t.posts.some((p) => p.tags.length > 1))],
  category: [expr((c) => c.posts.length > 2), expr((c) => c.slug.length === 4)],
  order: [
    expr((o) => units(o) > 4),
    expr((o) => o.items.reduce((sum, i) => sum + i.quantity * i.price, 0) > 50),
    expr((o) => o.items.reduce((sum, i) => sum - i.price / 3, 0) === 0),
    expr((o) => o.id % 2n === 1n),
    expr((o) => o.items.length > 0 && o.status === 'SHIPPED' && o.items.length < 2),
    expr((o) => `${o.status}/${o.id}` === 'SHIPPED/9007199254740993'),
    expr((o) => o.status < 'PENDING' || units(o) === 99),
    expr((o) => o.total.toNumber() / units(o) > 40),
    expr((o) => o.shippedAt.getTime() - o.placedAt.getTime() > 7 * DAY),
  ],
  orderItem: [
    expr((i) => i.quantity * i.price > 100),
    expr((i) => i.quantity * i.price * (1 - (i.discount ?? 0)) === 45),
    expr((i) => i.refunds.length === 1),
    expr((i) => i.refunds.some((r) => r.amount > i.price)),
  ],
  session: [expr((s) => s.id.slice(0, 2) === '0b'), expr((s) => s.device?.length > s.user.id)],
  sample: [
    expr((s) => s.int * s.intOpt > 2147483647),
    expr((s) => s.int / s.intOpt > 0.4),
    expr((s) => s.float % s.floatOpt < 0),
    expr((s) => Math.round(s.float) === Math.floor(s.floatOpt)),
    expr((s) => Math.max(s.int, s.floatOpt, 2) - Math.abs(s.float) > 1),
    expr((s) => Number.isInteger(s.float)),
    expr((s) => s.big > s.floatOpt),
    expr((s) => s.big * 2n > s.bigOpt),
    expr((s) => s.decimalOpt !== null && s.decimal.gt(s.decimalOpt)),
    expr((s) => s.text === 'a'),
    expr((s) => s.textOpt !== 'a'),
    expr((s) => s.text < 'a'),
    expr((s) => s.text === s.textOpt),
    expr((s) => ['a', 'é', 'STRASSE'].includes(s.textOpt)),
    expr((s) => s.text.includes('A')),
    expr((s) => s.text.includes(s.textOpt)),
    expr((s) => s.text.toLowerCase() === 'οδος'),
    expr((s) => s.text.toUpperCase().includes('SS')),
    expr((s) => s.text.trim().length === 1),
    expr((s) => s.text.slice(-1) === 'b'),
    expr((s) => s.date.getUTCDay() === 4 && s.date.getUTCMonth() < 2),
    expr((s) => s.date.getUTCFullYear() === s.dateOpt?.getUTCFullYear()),
    expr((s) => (s.dateOpt ?? s.date).getUTCHours() === 23),
    expr((s) => s.json.a === 1),
    expr((s) => s.json.a === '1'),
    expr((s) => s.json.a === true),
    expr((s) => s.json.a === null),
    expr((s) => s.json.a === undefined),
    expr((s) => s.jsonOpt === null),
    expr((s) => s.jsonOpt?.a !== 'É '),
    expr((s) => s.json === 0.1234567890123456),
    expr((s) => s.json === 'text' || s.json === false),
    expr((s) => s.json[oddKey] === 1 && s.json[''] === 2 && s.json['é😀'] === 3),
    expr((s) => typeof s.json.a === 'object'),
    expr((s) => typeof s.json?.a === 'number' && s.json.a * s.int > 1),
    expr((s) => Array.isArray(s.json) && s.json[0] === 1),
    expr((s) => Array.isArray(s.json?.a) && s.json.a.length > 2),
    expr((s) => Array.isArray(s.json.a) && s.json.a.includes('x')),
    expr((s) => Array.isArray(s.json.a) && s.json.a.some((item) => item === null)),
    expr((s) => Array.isArray(s.json.a) && s.json.a.some((item) => item?.b === 1)),
    expr((s) => Array.isArray(s.json) && s.json.some((x) => Array.isArray(x) && x.includes(0))),
  ],
}

const LISTS = [
  expr((s) => s.ints.length === 3),
  expr((s) => s.ints.includes(s.int)),
  expr((s) => s.ints.some((n) => n < 0)),
  expr((s) => s.ints.reduce((sum, n) => sum + n, 0) > 2),
  expr((s) => s.texts.every((text) => text.trim() !== '')),
  expr((s) => s.texts.filter((text) => text.startsWith('a')).length > 1),
]

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { wrapAdapter: withSql })
  const rows = {}
  let db
  beforeAll(async () => {
    db = database.client.$extends(expressionify({ text: 'exact' }))
    await fillWithAwkwardSamples(database)
    for (const model in CASES) rows[model] = await loadAll(database.client, model)
  })

  const cases = Object.entries(CASES).flatMap(([model, all]) => all.map((one) => [model, one]))
  if (providerOf(name) === 'postgresql') cases.push(...LISTS.map((one) => ['sample', one]))
  test.each(cases.map(([model, predicate]) => [model, treeOf(predicate).source, predicate]))(
    '%s: %s',
    (model, _, predicate) => expectAgreement(database, db, model, rows[model], predicate),
  )
})
