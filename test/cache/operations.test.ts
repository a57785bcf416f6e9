import { expr } from 'prisma-expressionify'
import { expect, test } from 'vitest'
import { Prisma } from '../../prisma/generated/sqlite/client.js'
import { expand } from '../../runtime/expand/expand.js'
import { CALLS_BEFORE_REUSE } from '../../runtime/cache/condition/condition.js'
import { normalize } from '../../runtime/normalize/normalize.js'
import { SQL_ONLY } from '../../runtime/normalize/sql-only.js'
import { translationOf } from '../../runtime/cache/cache.js'
import { renderFilter } from '../../runtime/targets/sql/sql.js'
import { schema } from '../language/where-of.js'

const model = schema.model('User')

function sqlOf(filter) {
  try {
    return renderFilter(filter(), { id: 0, model }, { alias: 't', text: 'exact' })
  } catch (error) {
    return error.code ?? error.message
  }
}

const PATTERNS = [/^a/, /^b/, /^b/i, /\d+$/, /\d+$/g, /\s+/g, /(a)\1/, 'a']
const TEXTS = ['@', '.', '::', '', '$&', /\s/]
const NUMBERS = [2, 3, 0.5, -1, 0, NaN]
const DECIMALS = [1, 2, 0, -1].map((value) => new Prisma.Decimal(value))
const counter = { count: expr((value) => value.length) }

/** A rule for each captured value, and the values that follow one another. */
const CASES = {
  test: [(v) => expr((u) => v.test(u.name)), PATTERNS],
  match: [(v) => expr((u) => u.name.match(v)), PATTERNS],
  'new RegExp': [(v) => expr((u) => new RegExp(`^${v}\\d`).test(u.name)), TEXTS],
  'replace by a pattern': [(v) => expr((u) => u.name.replace(v, '') === 'a'), PATTERNS],
  replace: [(v) => expr((u) => u.name.replaceAll('a', v) === u.email), TEXTS],
  split: [(v) => expr((u) => u.name.split(v).pop() === 'a.b'), TEXTS],
  'a piece': [(v) => expr((u) => u.name.split('.')[0] === v), TEXTS],
  at: [(v) => expr((u) => u.name.split('.').at(v) === 'a'), NUMBERS],
  'from the end': [(v) => expr((u) => u.name[u.name.length - v] === 'a'), NUMBERS],
  'a power': [(v) => expr((u) => u.id ** v > 5), NUMBERS],
  'a root': [(v) => expr((u) => Math.sqrt(u.score) > v), NUMBERS],
  'the largest': [(v) => expr((u) => Math.max(v, ...u.posts.map((p) => p.views)) > 2), NUMBERS],
  'a direction': [
    (v) => expr((u) => u.posts.toSorted((a, b) => v * (a.id - b.id))[0]?.published),
    NUMBERS,
  ],
  'a key': [(v) => expr((u) => u.posts.find((p) => p.id === v)?.published), NUMBERS],
  _count: [(v) => expr((u) => u._count[v] > 1), ['posts', 'orders', 'name']],
  in: [(v) => expr((u) => v in { ...u, extra: 1 }), ['name', 'extra', 'other']],
  times: [
    (v) => expr((u) => u.orders.some((o) => o.total.times(v).gt(5))),
    [...NUMBERS, ...DECIMALS],
  ],
  'a product': [(v) => expr((u) => u.orders.some((o) => o.total.times(3).gt(v))), NUMBERS],
  'a sum': [(v) => expr((u) => u.orders.reduce((s, o) => s.plus(o.total), v).gt(5)), DECIMALS],
  'console or not': [(v) => expr((u) => v.count(u.name) === 2), [console, counter]],
  'what is logged': [(v) => expr((u) => console.assert(true, v.name) ?? u.active), [{}, null]],
  try: [
    (v) =>
      expr((u) => {
        try {
          return v.limit < u.nick.length
        } catch {
          return u.active
        }
      }),
    [{ limit: 1 }, null, { limit: 2 }],
  ],
}

test.each(Object.entries(CASES))('%s is never stale', (_, [ruleFor, values]) => {
  const seen = new Set()
  for (const value of [...values, ...values]) {
    const expected = sqlOf(() => normalize(expand(ruleFor(value)), model, { sql: SQL_ONLY }))
    seen.add(JSON.stringify(expected))
    for (let call = 0; call < CALLS_BEFORE_REUSE + 3; call++) {
      expect(sqlOf(() => translationOf(ruleFor(value), model, { sql: SQL_ONLY }).filter())).toEqual(
        expected,
      )
    }
  }
  expect(seen.size).toBeGreaterThan(1)
})
