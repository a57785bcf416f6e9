import { Prisma } from '../../../prisma/generated/sqlite/client.js'
import { expect, test } from 'vitest'
import { DATE } from '../../../runtime/normalize/types/date/operations.js'
import { DECIMAL } from '../../../runtime/normalize/types/decimal/operations.js'
import { LIST } from '../../../runtime/normalize/types/list/operations.js'
import { callMethod } from '../../../runtime/normalize/types/methods.js'
import { NUMBER } from '../../../runtime/normalize/types/number/operations.js'
import { TEXT } from '../../../runtime/normalize/types/text/operations.js'
import { compile } from '../../fuzz/predicates.js'
import { refusalOf } from '../../language/where-of.js'

// Stored rules run these methods in memory, on the caller's own rows.
test.each([
  ['text', TEXT, () => 'ab'],
  ['number', NUMBER, () => 12],
  ['date', DATE, () => new Date(5)],
  ['decimal', DECIMAL, () => new Prisma.Decimal(2)],
  ['list', LIST, () => [2, 1]],
])('each method in the %s table exists, and leaves its receiver as it was', (_, table, make) => {
  for (const name of Object.keys(table.methods)) {
    const receiver = make()
    callMethod(receiver, name, [10])
    expect(receiver, name).toEqual(make())
  }
})

test.each(['hasOwnProperty', 'constructor', 'toLocaleString', 'valueOf'])(
  'a table does not inherit %s',
  (name) => {
    const { transformed } = compile(`(u) => u.posts.${name}('length')`)
    expect(refusalOf(transformed).code).toBe('unsupported-operation')
  },
)
