import { expr, readSchema, toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { expect, test } from 'vitest'
import { NATIVE_TYPES } from '../../runtime/schema/native/table.js'
import { nativeNamesOf } from '../support/native-names.js'
import { columnsOn } from '../targets/native/columns.js'

test.each(Object.keys(NATIVE_TYPES))("the table has all of Prisma's types for %s", (provider) => {
  expect(Object.keys(NATIVE_TYPES[provider].named).sort()).toEqual(nativeNamesOf(provider))
})

test.each([
  ['postgresql', 'postgresql'],
  ['mysql', 'mariadb'],
])('each type of %s is tried on %s', (provider, database) => {
  const tried = new Set(columnsOn(database).map(({ native }) => native.split('(')[0]))
  expect([...tried].sort()).toEqual(nativeNamesOf(provider))
})

test.each(['Int128', 'TinyInt', 'constructor'])('@db.%s is refused on postgresql', (name) => {
  const model = readSchema(`
    datasource db {
      provider = "postgresql"
    }
    model Cell {
      id Int @id
      one Int @db.${name}
      many Int[] @db.${name}
    }`).model('Cell')
  const refusal = { code: 'unsupported-operation', message: expect.stringContaining(`@db.${name}`) }
  const rules = [
    expr((row) => row.one > 2 ** 40),
    expr((row) => row.one === 1),
    expr((row) => row.many.includes(1)),
  ]
  for (const rule of rules) {
    expect(() => toWhere(model, rule)).toThrow(expect.objectContaining(refusal))
    expect(() => toSql(model, rule)).toThrow(expect.objectContaining(refusal))
  }
  expect(toWhere(model, (row) => row.id === 1)).toEqual({ id: 1 })
})
