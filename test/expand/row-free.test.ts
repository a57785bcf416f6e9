import { expr } from 'prisma-expressionify'
import { afterEach, expect, test, vi } from 'vitest'
import { whereOf } from '../language/where-of.js'

/** @expressionify */
function isOver18(user) {
  const cutoff = new Date()
  cutoff.setFullYear(cutoff.getFullYear() - 18)
  return user.dateOfBirth <= cutoff
}

afterEach(() => void vi.useRealTimers())

test('the clock is read for every query', () => {
  for (const year of [2020, 2030]) {
    vi.setSystemTime(new Date(year, 5, 1))
    expect(whereOf(isOver18)).toEqual({ dateOfBirth: { lte: new Date(year - 18, 5, 1) } })
  }
})

test('captured variables are read for every query', () => {
  let least = 1
  const ids = [1, 2]
  const predicate = expr((u) => u.score > least && ids.includes(u.id))
  const before = whereOf(predicate)
  least = 2
  ids.push(3)
  expect(whereOf(predicate)).toEqual({ score: { gt: 2 }, id: { in: [1, 2, 3] } })
  expect(before).toEqual({ score: { gt: 1 }, id: { in: [1, 2] } })
})

test('what evaluation does not reach is not run', () => {
  const from = undefined
  const read = vi.fn()
  const predicate = expr(
    (u) => (!from || u.createdAt >= from.date) && (u.active || !from || read()),
  )
  expect(whereOf(expr((u) => predicate(u) && u.id > 1))).toEqual({ id: { gt: 1 } })
  expect(read).not.toHaveBeenCalled()
})

test('row-free parts may call anything, once, with callbacks too', () => {
  const normalize = vi.fn((text) => text.trim())
  const input = ' b,a '
  const predicate = expr((u) =>
    normalize(input)
      .split(',')
      .toSorted((a, b) => a.localeCompare(b))
      .includes(u.name),
  )
  expect(whereOf(predicate)).toEqual({ name: { in: ['a', 'b'] } })
  expect(normalize).toHaveBeenCalledTimes(1)
})

test('the query fails with what a row-free part throws', () => {
  const failure = new RangeError('no tenant')
  const tenant = undefined
  const guarded = expr((u) => {
    if (u.active) return true
    if (!tenant) throw failure
    return u.id === tenant.id
  })
  expect(() => whereOf(guarded)).toThrow(failure)
  const ofTenant = expr((u) => {
    if (tenant) return u.id === tenant.id
    throw failure
  })
  expect(() => whereOf(expr((u) => u.active && ofTenant(u)))).toThrow(failure)
  expect(() => whereOf(expr((u) => u.id === tenant.id))).toThrow(TypeError)
})

test("an object's valueOf is used as the operator would", () => {
  const moment = { valueOf: () => 1000 }
  expect(whereOf(expr((u) => u.createdAt > moment))).toEqual({ createdAt: { gt: new Date(1000) } })
})
