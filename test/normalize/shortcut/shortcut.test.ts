import { inspect } from 'node:util'
import { and, expr, translate } from 'prisma-expressionify'
import { expect, test } from 'vitest'
import { transformSource } from '../../../transformer/transform-source.js'
import { schema, whereOf } from '../../language/where-of.js'

const OPERATORS = ['===', '!==', '==', '!=', '<', '<=', '>', '>=']
const VALUES = [
  18,
  -1,
  0,
  -0,
  5.5,
  3e9,
  NaN,
  5n,
  'a',
  '',
  'ADMIN',
  true,
  null,
  undefined,
  new Date(5),
]

function outcomeOf(predicate) {
  try {
    return inspect(whereOf(predicate, 'Sample'), { depth: null })
  } catch (error) {
    return error.code ?? error
  }
}

test.each([...schema.model('Sample').fields.keys()])(
  'a planned test of %s gives what the stages give, whatever is captured',
  (field) => {
    const rules = OPERATORS.map(
      (operator) => `{ where: (r) => r.${field} ${operator} value && r.bool }`,
    )
    const { code } = transformSource(`const make = (value) => [${rules}]`, 'rules.js')
    const make = new Function(`${code}\nreturn make`)()
    for (const { where } of VALUES.flatMap(make)) {
      // and() has no tree, so it is never planned.
      expect(outcomeOf(where)).toEqual(outcomeOf(and(where)))
    }
  },
)

test('a plan follows the model, and does not keep a captured value', () => {
  const since = new Date(1)
  const isNew = expr((row) => row.createdAt > since)
  const first = whereOf(isNew, 'User')
  since.setTime(2)
  expect(first).toEqual({ createdAt: { gt: new Date(1) } })
  expect(whereOf(isNew, 'Post')).toEqual({ createdAt: { gt: new Date(2) } })
  expect(() => whereOf(isNew, 'Tag')).toThrow('Tag has no field createdAt')
})

test('a twin that is given later replaces a plan', () => {
  const rule = expr((u) => u.id > 1)
  expect(whereOf(rule)).toEqual({ id: { gt: 1 } })
  translate(rule, (u) => u.id >= 2)
  expect(whereOf(rule)).toEqual({ id: { gte: 2 } })
})
