import { explain, expr, toWhere } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { fillSamples } from './oracle.js'

const exact = { text: 'exact' }
const equals = (text) => expr((s) => s.textOpt === text)
const among = (...texts) => expr((s) => texts.includes(s.textOpt))
const contains = (text) => expr((s) => s.textOpt?.includes(text))
const startsWith = (text) => expr((s) => s.textOpt?.startsWith(text))
const endsWith = (text) => expr((s) => s.textOpt?.endsWith(text))
const isBefore = (text) => expr((s) => s.textOpt !== null && s.textOpt < text)

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  const sqlite = database.provider === 'sqlite'
  const mysql = database.provider === 'mysql'
  const postgresql = database.provider === 'postgresql'
  const fill = (texts) =>
    fillSamples(database.client, [...texts.map((textOpt) => ({ textOpt })), {}])

  test('%, _ and \\ are plain text', async () => {
    const texts = ['%', '_', '\\', 'a_', 'a%', 'a\\', 'a\\_', 'a_@', 'a_Z', '\\%', '\\\\']
    const { agrees, agreesIf } = await fill([...texts, 'ab', 'a_b', 'a`', 'a_@x', 'a_[', 'a_ZZ'])
    for (const text of texts) {
      await agrees(equals(text))
      await agrees(among(text, 'ab'))
      await agrees(startsWith(text))
      const canState = !sqlite || !/[%_]/.test(text)
      await agreesIf(canState, contains(text))
      await agreesIf(canState, endsWith(text))
    }
  })

  test('trailing spaces count, and only the empty text is empty', async () => {
    const texts = ['Bob', 'Bob ', 'Bob  ', ' Bob', '', ' ', '  ', '\t', '\u200b', 'a% ', 'a\\ ']
    const { agrees } = await fill(texts)
    for (const text of texts) {
      expect(await agrees(equals(text))).toHaveLength(1)
      if (text !== '\u200b') await agrees(among(text, 'x', 'y'))
      await agrees(among(text, 'Bob '))
    }
    await agrees(
      expr((s) => s.textOpt),
      exact,
    )
    await agrees(
      expr((s) => s.textOpt?.length === 0),
      exact,
    )
  })

  test('two text columns', async () => {
    const rows = [
      { text: 'a', textOpt: 'a' },
      { text: 'a', textOpt: 'a ' },
      { text: 'a', textOpt: 'b' },
      {},
    ]
    const { agreesIf } = await fillSamples(database.client, rows)
    await agreesIf(
      !mysql,
      expr((s) => s.text === s.textOpt),
    )
  })

  test('NUL and half a surrogate pair', async () => {
    const { agrees, agreesIf, refuses } = await fill(['a', '\ufffd', '😀'])
    for (const text of ['a\0', '\ud83d']) {
      expect(await agrees(equals(text))).toEqual([])
      expect(await agrees(among(text, '😀'))).toEqual([3])
    }
    await agreesIf(!sqlite, contains('\0'))
    await agrees(startsWith('a\0'))
    refuses(startsWith('\ud83d'))
    refuses(isBefore('\ud83d'))
  })

  test('by default letter case follows the collation, and explain says so', async () => {
    await fill(['Bob', 'bob', 'Bób'])
    const { sample } = database.client
    const found = async (predicate) => sample.count({ where: toWhere(sample, predicate) })
    const isNoted = (predicate) =>
      /Sample\.textOpt.*collation/.test(explain(sample, predicate).notes)
    expect(await found(equals('Bob'))).toBe(mysql ? 3 : 1)
    expect(isNoted(equals('Bob'))).toBe(mysql)
    expect(await found(contains('Bo'))).toBe(mysql ? 3 : sqlite ? 2 : 1)
    expect(isNoted(contains('Bo'))).toBe(!postgresql)
  })

  test('exact text is exact, or needs SQL', async () => {
    const { agreesIf, refuses } = await fill(['Bob', 'bob', 'Bób', 'É1', 'é1', '\uffee', '😀'])
    await agreesIf(!mysql, equals('Bob'), exact)
    await agreesIf(!mysql, among('Bob', 'É1'), exact)
    await agreesIf(!mysql, startsWith('B'), exact)
    await agreesIf(!mysql, contains('É'), exact)
    await agreesIf(postgresql, contains('B'), exact)
    await agreesIf(postgresql, endsWith('ob'), exact)
    await agreesIf(sqlite, isBefore('a'), exact)
    // By code point U+FFEE comes before the emoji, and by UTF-16 unit after it.
    refuses(isBefore('😀'), exact)
    refuses(isBefore('\uffee'), exact)
    refuses(
      expr((s) => s.text.toLowerCase() === 'bob'),
      exact,
    )
  })

  test('toLowerCase and toUpperCase', async () => {
    const texts = ['Bob', 'BOB', 'bob ', 'Bobby', 'JOSÉ', 'José', 'A_B', 'AxB', '']
    const { agrees, agreesIf } = await fill(texts)
    for (const text of ['bob', 'josé', 'BOB', 'JOSÉ', 'a_b', '']) {
      const canState = !sqlite || !text.includes('_')
      const predicates = [
        expr((s) => s.textOpt.toLowerCase() === text),
        expr((s) => s.textOpt?.toLowerCase() !== text),
        expr((s) => [text, 'bobby'].includes(s.textOpt.toLowerCase())),
        expr((s) => s.textOpt?.toLowerCase().includes(text)),
        expr((s) => s.textOpt?.toLowerCase().startsWith(text)),
      ]
      for (const predicate of predicates) await agreesIf(canState, predicate)
      await agrees(expr((s) => s.textOpt?.toUpperCase() === text))
      await agrees(expr((s) => s.textOpt?.toUpperCase().endsWith(text)))
    }
  })
})
