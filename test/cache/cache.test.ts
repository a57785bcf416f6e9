import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { and, expr, not, or, toWhere, translate } from 'prisma-expressionify'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { expand } from '../../runtime/expand/expand.js'
import { CALLS_BEFORE_REUSE } from '../../runtime/cache/condition/condition.js'
import * as stage from '../../runtime/normalize/normalize.js'
import { translationOf } from '../../runtime/cache/cache.js'
import { toPrismaWhere } from '../../runtime/targets/prisma/where.js'
import { transformSource } from '../../transformer/transform-source.js'
import { RULES } from '../../bench/rules.js'
import { schema, whereOf } from '../language/where-of.js'

afterEach(() => vi.unstubAllEnvs().restoreAllMocks())

/** Uses a rule until all that can be cached of it is cached. */
function warm(use, times = CALLS_BEFORE_REUSE + 4) {
  for (let call = 0; call < times; call++) use(call)
}

function inFull(rule, name = 'User') {
  const model = schema.model(name)
  const filter = stage.normalize(expand(rule), model)
  return filter.value === true ? {} : toPrismaWhere(filter, { model, text: 'collation' })
}

function outcomeOf(translation) {
  try {
    return JSON.stringify(translation(), (_, value) =>
      typeof value === 'bigint' ? `${value}n` : value,
    )
  } catch (error) {
    return error.code ?? error
  }
}

test.each(RULES.filter(({ name }) => !/clock/.test(name)))('$name is cached', (each) => {
  const name = each.model === 'user' ? 'User' : 'Post'
  const rule = (n) => each.rule(each.given(n))
  // A zero among the values is a decision of its own. Calls 10 to 17 have theirs where 130 to 137 do.
  warm((n) => whereOf(rule(n < 40 ? n : 10 + (n % 8)), name), 64)
  const normalize = vi.spyOn(stage, 'normalize')
  for (let n = 130; n < 138; n++) {
    const expected = inFull(rule(n), name)
    normalize.mockClear()
    expect(whereOf(rule(n), name)).toEqual(expected)
    expect(normalize).not.toHaveBeenCalled()
  }
})

const OPERATORS = ['===', '!==', '==', '!=', '<', '<=', '>', '>=']
// prettier-ignore
const VALUES = [18, -1, 0, -0, 5.5, 3e9, NaN, 5n, 'a', '', 'ADMIN', true, null, undefined, new Date(5)]

test.each([...schema.model('Sample').fields.keys()])(
  'a cached test of %s gives what the stages give, whatever is captured',
  (field) => {
    const rules = OPERATORS.map(
      (operator) => `{ where: (r) => r.${field} ${operator} value && r.bool }`,
    )
    const { code } = transformSource(`const make = (value) => [${rules}]`, 'rules.js')
    const make = new Function(`${code}\nreturn make`)()
    const usual = VALUES.find((value) =>
      outcomeOf(() => inFull(make(value)[7].where, 'Sample')).includes('gte'),
    )
    warm(
      () => make(usual).forEach(({ where }) => outcomeOf(() => whereOf(where, 'Sample'))),
      CALLS_BEFORE_REUSE + 2,
    )
    for (const { where } of VALUES.flatMap(make)) {
      expect(outcomeOf(() => whereOf(where, 'Sample'))).toEqual(
        outcomeOf(() => inFull(where, 'Sample')),
      )
    }
  },
)

describe('the cache follows', () => {
  test('the model, and a date that is changed in place', () => {
    const since = new Date(1)
    const isNew = expr((row) => row.createdAt > since)
    warm(() => whereOf(isNew, 'User'))
    const first = whereOf(isNew, 'User')
    since.setTime(2)
    expect(first).toEqual({ createdAt: { gt: new Date(1) } })
    expect(whereOf(isNew, 'Post')).toEqual({ createdAt: { gt: new Date(2) } })
    expect(() => whereOf(isNew, 'Tag')).toThrow('Tag has no field createdAt')
  })

  test('a twin that is given later, to the rule or to a helper', () => {
    const isLate = expr((id) => id > 1)
    const rule = expr((u) => isLate(u.id))
    warm(() => expect(whereOf(rule)).toEqual({ id: { gt: 1 } }))
    translate(isLate, (id) => id >= 2)
    warm(() => expect(whereOf(rule)).toEqual({ id: { gte: 2 } }))
    translate(rule, (u) => u.id < 9)
    expect(whereOf(rule)).toEqual({ id: { lt: 9 } })
  })

  test('a method that is overridden', () => {
    class Policy {
      /** @expressionify */
      allows(user) {
        return user.id === this.owner()
      }
      owner() {
        return 1
      }
    }
    class Open extends Policy {
      /** @expressionify */
      allows(user) {
        return user.id >= this.owner()
      }
    }
    let policy = new Policy()
    const rule = expr((u) => policy.allows(u))
    warm(() => expect(whereOf(rule)).toEqual({ id: 1 }))
    policy.owner = () => 2
    expect(whereOf(rule)).toEqual({ id: 2 })
    policy = new Open()
    expect(whereOf(rule)).toEqual({ id: { gte: 1 } })
    policy.allows = () => true
    expect(() => whereOf(rule)).toThrow('has no @expressionify tag')
  })

  test('a list that changes its length, its holes, its class or its method', () => {
    let ids = [1, 2]
    const rule = expr((u) => ids.some((id) => u.age > id && u.id < id))
    const listed = expr((u) => ids.includes(u.id))
    warm(() => [whereOf(rule), whereOf(listed)])
    const own = Object.assign([1, 2], { some: () => true, includes: () => true })
    for (ids of [[3, 4], [], [5], [6, 7, 8], Object.assign([], { 1: 9 }), own, '12', null]) {
      for (const each of [rule, listed]) {
        expect(outcomeOf(() => whereOf(each))).toEqual(outcomeOf(() => inFull(each)))
      }
    }
  })

  test('the parts of and(), or() and not()', () => {
    const [a, b, c] = [expr((u) => u.id > 1), expr((u) => u.active), expr((u) => u.age < 5)]
    warm(() => whereOf(and(a, b)))
    for (const rule of [or(a, b), and(a, c), and(a, b, c), not(a), a, and(a, a), and(a, not(b))]) {
      warm(() => expect(whereOf(rule)).toEqual(inFull(rule)), 3)
    }
  })

  test('the time zone, where a rule captures nothing', () => {
    const rule = expr((u) => u.active && u.createdAt.getFullYear() >= 2020)
    vi.stubEnv('TZ', 'UTC')
    warm(() => expect(whereOf(rule).createdAt).toEqual({ gte: new Date('2020-01-01T00:00Z') }))
    vi.stubEnv('TZ', 'Asia/Tokyo')
    expect(whereOf(rule).createdAt).toEqual({ gte: new Date('2019-12-31T15:00Z') })
  })

  test('the computed fields of each client', () => {
    const model = schema.model('User')
    const rule = expr((u) => u.isBig && u.active)
    const using = (field) =>
      translationOf(rule, model, { computed: () => expand(field) }).filter().parts[0].operator
    warm(() => expect(using(expr((u) => u.id > 5))).toBe('gt'))
    expect(using(expr((u) => u.id < 5))).toBe('lt')
  })

  test('none of the changes that are made to a result', () => {
    const rule = expr((u) => ['a', 'b'].includes(u.name) && [1, 2].includes(u.id))
    warm(() => {
      const where = toWhere(schema.model('User'), rule)
      expect(where).toEqual({ name: { in: ['a', 'b'] }, id: { in: [1, 2] } })
      where.name.in.push('c')
      where.id.in.pop()
    })
  })
})

describe('row-free code', () => {
  const calls = []
  const answers = { first: 1, second: true, third: 3 }
  const ask = (name) => {
    calls.push(name)
    if (answers[name] instanceof Error) throw answers[name]
    return answers[name]
  }
  const rule = expr((u) => u.id > ask('first') && (ask('second') || u.age < ask('third')))
  const callsFor = (changes) => {
    Object.assign(answers, { first: 1, second: true, third: 3 })
    warm(() => whereOf(rule))
    Object.assign(answers, changes)
    calls.length = 0
    return [outcomeOf(() => whereOf(rule)), [...calls]]
  }

  test('runs once and in order when a decision changes halfway', () => {
    expect(callsFor({})).toEqual(['{"id":{"gt":1}}', ['first', 'second']])
    const [where, asked] = callsFor({ first: 2, second: false })
    expect(JSON.parse(where).id).toEqual({ gt: 2 })
    expect(asked).toEqual(['first', 'second', 'third'])
  })

  test('runs once when it throws', () => {
    const error = new Error('no')
    expect(callsFor({ second: error })).toEqual([error, ['first', 'second']])
  })

  test('does not run where two values have become equal, so that no row reaches it', () => {
    const a = 1
    let [b, count] = [2, 0]
    const counted = () => ++count
    const either = expr((u) => u.id === a || (u.id === b && u.age > counted()))
    warm(() => whereOf(either))
    ;[b, count] = [a, 0]
    expect([whereOf(either), count]).toEqual([{ id: 1 }, 0])
  })

  test('is still refused where it comes to change an object for some rows', () => {
    let isChanging = false
    const make = () => ({ count: 1 })
    const touch = (state) => (isChanging ? ++state.count : 1)
    const touching = expr((u) => {
      const state = make()
      return u.active && u.id > touch(state)
    })
    warm(() => whereOf(touching))
    isChanging = true
    expect(outcomeOf(() => whereOf(touching))).toBe('row-dependent-mutation')
  })

  test('may itself translate the same rule', () => {
    const inner = (n) => (n > 0 ? whereOf(make(n - 1)).id.gt + 1 : 1)
    const make = (n) => expr((u) => u.id > inner(n))
    warm(() => expect(whereOf(make(3))).toEqual({ id: { gt: 4 } }))
  })
})

test('nothing that a rule captured stays alive', async () => {
  setFlagsFromString('--expose-gc')
  const references = []
  const noted = (value) => (references.push(new WeakRef(value)), value)
  const use = (n) => {
    const viewer = noted({ id: n + 1, since: noted(new Date(n)), teams: noted([n + 1, n + 2]) })
    const isMine = noted(expr((u) => u.id === viewer.id))
    const bound = noted(((by) => viewer.id + by).bind(null))
    const rule = expr(
      (u) =>
        isMine(u) ||
        u.createdAt > viewer.since ||
        viewer.teams.includes(u.managerId) ||
        u.age + bound(1) > 99,
    )
    whereOf(noted(and(noted(rule))))
  }
  warm(use)
  await new Promise(setImmediate)
  runInNewContext('gc')()
  expect(references.filter((reference) => reference.deref())).toEqual([])
})
