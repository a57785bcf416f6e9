import { expr } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { fillSamples } from './oracle.js'

// With their negations these are all four.
const comparisons = (key, value) => [expr((s) => s[key] < value), expr((s) => s[key] <= value)]

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  const fill = (key, values) =>
    fillSamples(database.client, [...values.map((value) => ({ [key]: value })), {}])

  test('an Int against fractions, infinities and numbers out of range', async () => {
    const { agrees } = await fill('intOpt', [5, 6, -5, 2 ** 31 - 1, -(2 ** 31)])
    for (const value of [5.5, -5.5, 3e9, -3e9, 1e300, Infinity, -Infinity, NaN]) {
      for (const predicate of comparisons('intOpt', value)) await agrees(predicate)
      await agrees(expr((s) => s.intOpt === value))
      expect(await agrees(expr((s) => [value, 6, -5].includes(s.intOpt)))).toEqual([2, 3])
    }
  })

  test('a string outside an enum', async () => {
    const { agrees } = await fill('roleOpt', ['USER', 'ADMIN'])
    expect(await agrees(expr((s) => s.roleOpt === 'ROOT'))).toEqual([])
    expect(await agrees(expr((s) => ['ROOT', 'ADMIN'].includes(s.roleOpt)))).toEqual([2])
    expect(await agrees(expr((s) => s.roleOpt === s.role))).toEqual([1])
  })

  test('booleans', async () => {
    const { agrees } = await fill('boolOpt', [true, false])
    expect(await agrees(expr((s) => [true, false].includes(s.boolOpt)))).toEqual([1, 2])
    expect(await agrees(expr((s) => s.boolOpt !== true))).toEqual([2, 3])
    expect(await agrees(expr((s) => s.boolOpt === s.bool))).toEqual([2])
  })

  test('floats that take 17 digits, which Prisma would round', async () => {
    const values = [0.3, 0.1 + 0.2, 1e300, 1.0000000000000002e300, 1.2345678901234567e19, 5e-324]
    const { agrees } = await fill('floatOpt', values)
    for (const value of [...values, Number.MAX_VALUE, -Number.MAX_VALUE]) {
      for (const predicate of comparisons('floatOpt', value)) await agrees(predicate)
      await agrees(expr((s) => [value, 1].includes(s.floatOpt)))
      await agrees(expr((s) => [value, 3e9].includes(s.floatOpt)))
    }
  })

  test('bigints past 2^53', async () => {
    const { agrees } = await fill('bigOpt', [2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n])
    for (const value of [2n ** 53n + 1n, 2n ** 63n - 1n, 2n ** 64n]) {
      for (const predicate of comparisons('bigOpt', value)) await agrees(predicate)
      await agrees(expr((s) => [value, 1n].includes(s.bigOpt)))
    }
  })

  test('decimals with more digits than a double', async () => {
    const stored = ['0.1', '0.1000000000000000000001', '-3.3333333333333333333', '10']
    const { agrees } = await fill('decimalOpt', stored)
    const finer = `0.1${'0'.repeat(40)}1`
    for (const digits of [...stored, '9.9999999999999999999999', '0.0999999999999999999', finer]) {
      await agrees(expr((s) => s.decimalOpt.lt(digits)))
      await agrees(expr((s) => s.decimalOpt.lte(digits)))
      await agrees(expr((s) => s.decimalOpt.eq(digits)))
      await agrees(expr((s) => s.decimalOpt.eq(digits) || s.decimalOpt.eq(7)))
    }
  })

  test('dates beyond the years that a database reads', async () => {
    const stored = ['1000-01-01', '2020-01-01T12:00Z', '9999-12-31T23:59:59.999Z']
    const { agrees } = await fill(
      'dateOpt',
      stored.map((text) => new Date(text)),
    )
    const edges = [8.64e15, -8.64e15, NaN, '+010000-01-01', '0000-06-01', '-000001-01-01']
    for (const value of [...stored, ...edges].map((it) => new Date(it))) {
      for (const predicate of comparisons('dateOpt', value)) await agrees(predicate)
      await agrees(expr((s) => s.dateOpt?.getTime() === value.getTime()))
      await agrees(expr((s) => [value.getTime(), 0].includes(s.dateOpt?.getTime())))
    }
  })

  test('bytes', async () => {
    const { agrees } = await fill('bytesOpt', [new Uint8Array([1]), new Uint8Array()])
    expect(await agrees(expr((s) => s.bytesOpt))).toEqual([1, 2])
  })

  if (database.provider === 'postgresql') {
    test('UUIDs', async () => {
      const id = '0a0a0a0a-0000-4000-8000-00000000000f'
      const { agrees, refuses } = await fill('uuidOpt', [id, id.replace('0a', 'ff')])
      for (const value of [id, id.toUpperCase(), id.replaceAll('-', ''), 'nonsense', '']) {
        await agrees(expr((s) => s.uuidOpt === value))
        await agrees(expr((s) => [value, 'x'].includes(s.uuidOpt)))
      }
      const isLater = expr((s) => s.uuidOpt !== null && s.uuidOpt > id)
      expect(await agrees(isLater, { text: 'exact' })).toEqual([2])
      refuses(expr((s) => s.uuidOpt.startsWith('0a')))
      refuses(expr((s) => s.uuidOpt > 'a'))
      refuses(expr((s) => s.uuidOpt === s.text))
    })

    test('scalar lists, of which NULL reads as empty', async () => {
      const { agrees, refuses } = await fillSamples(database.client, [
        { texts: ['a', 'b'], ints: [1], roles: ['ADMIN'], textOpt: 'a' },
        { texts: ['c'], ints: [2, 3], textOpt: 'a' },
        { texts: ['a'] },
        { texts: [], ints: [] },
        {},
      ])
      expect(await agrees(expr((s) => s.texts.includes('a')))).toEqual([1, 3])
      expect(await agrees(expr((s) => s.texts.includes('a\0')))).toEqual([])
      expect(await agrees(expr((s) => s.texts.length === 0))).toEqual([4, 5])
      expect(await agrees(expr((s) => s.ints.some((n) => [1, 3].includes(n))))).toEqual([1, 2])
      expect(await agrees(expr((s) => s.roles.includes('ADMIN')))).toEqual([1])
      expect(await agrees(expr((s) => s.texts.includes('a') && s.texts.includes('b')))).toEqual([1])
      expect(await agrees(expr((s) => s.texts.includes(s.textOpt)))).toEqual([1])
      refuses(expr((s) => s.ints.some((n) => n > 1)))
    })
  }
})
