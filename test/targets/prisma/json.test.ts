import { expr, not } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { fillSamples } from './oracle.js'

const NUMBERS = [0, 1, 1.5, 9, 10, -1, 1e-13, 0.3, 9.999999999999998, 1e21]
const TEXTS = ['', 'a', 'a ', '1', 'true', 'null', 'DbNull', '%', 'a"b', 'a\\b', 'é']
const OTHERS = [null, true, false, [], [1], [[1]], ['a'], [null], {}, { a: 1 }, { 0: 1 }]
const ROOTS = ['a', 'a"b', 1, true, [1, 1], {}]
const KEYS = ['a.b', 'a"b', "a'b", '', 'a\\', 'é', '*', '$', 'a\nb', 'a[0]', 'a,b', '-1', '01']

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  const sqlite = database.provider === 'sqlite'
  const postgresql = database.provider === 'postgresql'
  const mysql = database.provider === 'mysql'
  let samples
  beforeAll(async () => {
    const documents = [
      ...[...NUMBERS, 0.1 + 0.2, ...TEXTS, ...OTHERS].map((a) => ({ a })),
      ...KEYS.map((key) => ({ [key]: 1 })),
      ...ROOTS,
      database.Prisma.JsonNull,
      database.Prisma.DbNull,
    ]
    samples = await fillSamples(
      database.client,
      documents.map((jsonOpt) => ({ jsonOpt })),
    )
  })

  test('equality tells every value from every other', async () => {
    for (const value of [...NUMBERS, ...TEXTS, null, true, false]) {
      expect(await samples.agrees(expr((s) => s.jsonOpt?.a === value))).toHaveLength(1)
      await samples.agreesIf(
        !(sqlite && value === 9.999999999999998),
        expr((s) => s.jsonOpt === value),
      )
    }
    await samples.agrees(expr((s) => ['a', 1, null].includes(s.jsonOpt?.a)))
    await samples.agrees(expr((s) => s.jsonOpt?.a === 'a\0'))
  })

  test('a number of 17 digits is not rounded', async () => {
    await samples.agreesIf(
      !mysql,
      expr((s) => s.jsonOpt?.a === 0.1 + 0.2),
    )
    samples.refuses(expr((s) => typeof s.jsonOpt?.a === 'number' && s.jsonOpt.a > 0.1 + 0.2))
  })

  test('null, undefined and types', async () => {
    await samples.agrees(expr((s) => s.jsonOpt?.a == null))
    await samples.agrees(expr((s) => s.jsonOpt?.a === undefined))
    await samples.agrees(expr((s) => s.jsonOpt.a.a === 1))
    await samples.agrees(expr((s) => typeof s.jsonOpt?.a === 'boolean'))
    await samples.agrees(expr((s) => Array.isArray(s.jsonOpt?.a)))
    await samples.agrees(expr((s) => (s.jsonOpt?.a ?? 'a') === 'a'))
  })

  test('truthiness', async () => {
    await samples.agrees(expr((s) => s.jsonOpt))
    await samples.agrees(expr((s) => s.jsonOpt?.a))
    await samples.agrees(expr((s) => s.jsonOpt.a.a))
    await samples.agrees(expr((s) => s.jsonOpt?.a && !s.jsonOpt.a.a && s.id > 3))
  })

  test('Prisma can ask for a string or a number, but not for everything else', async () => {
    const isText = expr((s) => typeof s.jsonOpt?.a === 'string' && s.jsonOpt.a !== 'a')
    expect(await samples.keeps(isText)).toHaveLength(TEXTS.length - 1)
    samples.refuses(not(isText))
    samples.refuses(expr((s) => typeof s.jsonOpt?.a === 'object'))
    for (const value of NUMBERS) {
      const isAbove = expr((s) => typeof s.jsonOpt?.a === 'number' && s.jsonOpt.a > value)
      await (sqlite ? samples.refuses : samples.keeps)(isAbove)
      samples.refuses(not(isAbove))
    }
  })

  test('text inside a value', async () => {
    for (const text of ['a', '"', '\\', '%']) {
      const canState = !sqlite || text !== '%'
      await samples.agreesIf(
        canState,
        expr((s) => s.jsonOpt?.a?.endsWith(text)),
      )
      await samples.agreesIf(
        canState,
        expr((s) => s.jsonOpt.startsWith(text)),
      )
    }
    await samples.agrees(expr((s) => s.jsonOpt.a.toUpperCase() === 'DBNULL'))
    await samples.agrees(expr((s) => s.jsonOpt.a.toLowerCase().endsWith('null')))
  })

  test('awkward keys', async () => {
    for (const key of KEYS) {
      const predicate = expr((s) => s.jsonOpt?.[key] === 1)
      if (mysql && key === '-1') samples.refuses(predicate)
      else expect(await samples.agrees(predicate)).toHaveLength(1)
    }
    samples.refuses(expr((s) => s.jsonOpt?.['a\0'] === 1))
  })

  test('an index reads only an array', async () => {
    const first = expr((list) => (Array.isArray(list) ? list[0] : undefined))
    expect(await samples.agrees(expr((s) => first(s.jsonOpt?.a) === 1))).toHaveLength(1)
    expect(await samples.agrees(expr((s) => first(first(s.jsonOpt?.a)) === 1))).toHaveLength(1)
    await samples.agrees(expr((s) => first(s.jsonOpt?.a) == null))
  })

  test('arrays', async () => {
    const hasOne = expr((s) => Array.isArray(s.jsonOpt?.a) && s.jsonOpt.a.includes(1))
    await samples.agreesIf(postgresql, hasOne)
    const isFilled = expr((s) => Array.isArray(s.jsonOpt?.a) && s.jsonOpt.a.length > 0)
    await samples.agrees(isFilled)
  })
})
