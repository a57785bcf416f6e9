import { readSchema, toWhere } from 'prisma-expressionify'
import { expect, test } from 'vitest'
import { schemaFor } from '../../scripts/generate.js'

const model = readSchema(schemaFor('sqlite')).model('User')

class Named {
  name = 'Ann'

  /** @expressionify */
  test(u) {
    return u.name === this.name
  }
}

class NamedAndRich extends Named {
  #limit = 5

  /** @expressionify */
  #isRich(u) {
    return u.score > this.#limit
  }

  /** @expressionify */
  override test(u) {
    return super.test(u) && this.#isRich(u)
  }

  inherited() {
    return { where: (u) => super.test(u) }
  }
}

test('the runtime follows super and private methods through their slots', () => {
  const rule = new NamedAndRich()
  expect(toWhere(model, (u) => rule.test(u))).toEqual({ name: 'Ann', score: { gt: 5 } })
  expect(toWhere(model, rule.inherited().where)).toEqual({ name: 'Ann' })
})

test('a function that could not be lowered says why when it is used', () => {
  const { where } = { where: async (u) => u.active }
  expect(() => toWhere(model, where)).toThrow(/query\.test\.ts:\d+:30 .*\n.*cannot be async/)
})
