// Each operation here is written as by someone who has never heard of the cache.
import dayjs from 'dayjs'
import { expr } from 'prisma-expressionify'
import 'prisma-expressionify/dayjs'
import { afterEach, expect, test, vi } from 'vitest'
import { translationOf } from '../../runtime/cache/cache.js'
import { CALLS_BEFORE_REUSE, expandOrReplay } from '../../runtime/cache/condition/condition.js'
import { known } from '../../runtime/normalize/cases/cases.js'
import { TEXT } from '../../runtime/normalize/types/text/operations.js'
import { addLibrary } from '../../runtime/libraries/add.js'
import * as writing from '../../runtime/targets/prisma/where.js'
import { schema, whereOf } from '../language/where-of.js'

afterEach(() => vi.restoreAllMocks())

/** What `translate` gives once all that can be cached of it is cached. */
function warmed(translate) {
  for (let call = 0; call < CALLS_BEFORE_REUSE + 4; call++) translate()
  return translate()
}

test('a recipe that compares its argument and reads outside state', () => {
  let base = 10
  const isOver = () => {}
  const recipe = (kit, value, unit) => kit.operate(value, '>', base * (unit === 'dozen' ? 12 : 1))
  const entry = { name: 'isOver', recipeOf: () => recipe }
  addLibrary('test', (fn) => (fn === isOver ? entry : undefined))
  const over = (unit) => whereOf(expr((u) => isOver(u.id, unit)))
  expect(warmed(() => over('piece'))).toEqual({ id: { gt: 10 } })
  expect(over('dozen')).toEqual({ id: { gt: 120 } })
  base = 20
  expect(over('piece')).toEqual({ id: { gt: 20 } })
})

test('a method of the row that expand has not vetted', () => {
  const [vetted, other] = [expr((u) => u.name.trim()), expr((u) => u.name.isOpen())]
  expect(warmed(() => expandOrReplay(vetted))).toHaveProperty('cached')
  expect(warmed(() => expandOrReplay(other))).not.toHaveProperty('cached')
})

test('a method in a table of normalize that compares its argument and reads outside state', () => {
  let isOpen = true
  const method = ({ args }) => known(isOpen && args[0].value !== 'closed')
  vi.spyOn(TEXT.methods, 'concat').mockImplementation(method)
  const using = (word) => whereOf(expr((u) => u.active && u.name.concat(word)))
  const nobody = whereOf(expr(() => false))
  expect(warmed(() => using('open'))).toEqual({ active: true })
  expect(using('closed')).toEqual(nobody)
  isOpen = false
  expect(using('open')).toEqual(nobody)
})

test('a setting of the Prisma target', () => {
  const toPrismaWhere = vi.spyOn(writing, 'toPrismaWhere')
  toPrismaWhere.mockImplementation((_, target) => ({ id: target.least ?? 0 }))
  const model = schema.model('User')
  const isActive = expr((u) => u.active)
  const using = (settings) => translationOf(isActive, model, {}).where({ model, ...settings })
  expect(warmed(() => using({}))).toEqual({ id: 0 })
  expect(warmed(() => using({ least: 5 }))).toEqual({ id: 5 })
  toPrismaWhere.mockClear()
  expect([using({}), using({ least: 5 })]).toEqual([{ id: 0 }, { id: 5 }])
  expect(toPrismaWhere).not.toHaveBeenCalled()
})

test('a captured class after instanceof, which the interpreter compares with Date', () => {
  const isA = (kind) => whereOf(expr((u) => u.active && dayjs(u.createdAt) instanceof kind))
  const first = isA(Date)
  warmed(() => isA(Array))
  expect(isA(Date)).toEqual(first)
})
