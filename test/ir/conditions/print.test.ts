import { and, explain, expr, not, or } from 'prisma-expressionify'
import { expect, test } from 'vitest'
import { schema } from '../../language/where-of.js'

const isActive = expr((u) => u.active)

test.each([
  [
    '!row.deletedAt && (row.role === "ADMIN" || row.active)',
    expr((u) => {
      if (u.deletedAt) return false
      if (u.role === 'ADMIN') return true
      return isActive(u)
    }),
  ],
  [
    'row.active && (!row.active || row.id > 1)',
    and(
      isActive,
      or(not(isActive), (u) => u.id > 1),
    ),
  ],
  ['((row.age ?? 0) + 1) * 2 > 6', expr((u) => ((u.age ?? 0) + 1) * 2 > 2 * 3)],
])('prints %s', (text, predicate) => {
  expect(explain(schema.model('User'), predicate).condition).toBe(text)
})
