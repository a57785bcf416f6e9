import { expr, readSchema, toWhere } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { nativeNamesOf } from '../../support/native-names.js'
import { errorOf } from '../prisma/oracle.js'

const NONE = { id: { in: [] } }
const ALL = {}
const REFUSED = 'needs-sql'
const UUID = '0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01'
const OBJECT_ID = '65f1c0a2b3d4e5f6a7b8c9d0'

const at = (text) => new Date(`${text}Z`)
const exactly = (number) => expect.objectContaining({ $type: 'Decimal', value: `${number}` })
const reference = expect.objectContaining({ $type: 'FieldRef' })

const is = (value) => expr((row) => row.v === value)
const above = (value) => expr((row) => row.v > value)
const below = (value) => expr((row) => row.v < value)
const among = (values) => expr((row) => values.includes(row.v))
const isAt = (text) => expr((row) => row.v.getTime() === at(text).getTime())
const exceeds = (digits) => expr((row) => row.v.gt(digits))
const startsWith = (text) => expr((row) => row.v.startsWith(text))
const endsWith = (text) => expr((row) => row.v.endsWith(text))
const inAnyCase = (texts) => expr((row) => texts.includes(row.v.toLowerCase()))
const equalsTwin = expr((row) => row.v === row.twin)
const beforeTwin = expr((row) => row.v < row.twin)

/** Each case is a field's type, a rule, and the filter of that field or the whole `where`. */
function bounded(type, min, max) {
  return [
    [type, is(max), max],
    [type, is(min), min],
    [type, among([min - 1, min, max, max + 1]), { in: [min, max] }],
    [type, above(max + 1), NONE],
    [type, above(min - 1), ALL],
  ]
}

const ordinaryText = (type) => [
  [type, startsWith('ab'), { startsWith: 'ab' }],
  [type, above('ab'), { gt: 'ab' }],
]

const sqlserver = [
  ...bounded('Int @db.Bit', 0, 1),
  ...bounded('Int @db.TinyInt', 0, 255),
  ...bounded('Int @db.SmallInt', -32768, 32767),
  ...bounded('Int @db.Int', -(2 ** 31), 2 ** 31 - 1),
  ['Int @db.TinyInt', is(150), 150],
  ['Boolean @db.Bit', is(true), true],
  ['BigInt @db.BigInt', among([1n, 2n, 2n ** 63n]), { in: [1n, 2n] }],
  ['Float', is(0.1), 0.1],
  ['Float @db.Float', is(0.1), 0.1],
  ['Float @db.Float(25)', is(0.1), 0.1],
  ...['Float @db.Real', 'Float @db.Float(24)'].flatMap((type) => [
    [type, is(0.1), exactly(Math.fround(0.1))],
    [type, is(Math.fround(0.1)), NONE],
    [type, above(0.1000000001), { gt: exactly(Math.fround(0.1)) }],
    [type, is(16777217), NONE],
    [type, below(1e39), ALL],
  ]),
  ['Float @db.Money', is(1.2345), 1.2345],
  ['Float @db.Money', is(1.23456), NONE],
  ['Float @db.Money', above(1.00006), { gt: 1 }],
  ['Float @db.SmallMoney', is(214748.3647), 214748.3647],
  ['Float @db.SmallMoney', below(300_000), ALL],
  ['Decimal', exceeds('1e-17'), { gt: '0' }],
  ['Decimal', exceeds('1e16'), NONE],
  ['Decimal @db.Decimal', exceeds('1.5'), { gt: '1' }],
  ['Decimal @db.Decimal(4, 2)', exceeds('1.505'), { gt: '1.5' }],
  ...['DateTime', 'DateTime @db.DateTime2', 'DateTime @db.DateTimeOffset'].flatMap((type) => [
    [type, above(at('2024-01-01T00:00')), { gte: at('2024-01-01T00:00:00.001') }],
    [type, above(at('0000-06-01T00:00')), ALL],
    [type, beforeTwin, REFUSED],
  ]),
  ['DateTime @db.DateTime', isAt('2024-01-01T00:00:00.007'), at('2024-01-01T00:00:00.007')],
  ['DateTime @db.DateTime', isAt('2024-01-01T00:00:00.001'), NONE],
  ['DateTime @db.DateTime', below(at('2024-01-01T00:00:00.001')), { lte: at('2024-01-01T00:00') }],
  ['DateTime @db.DateTime', above(at('1700-01-01T00:00')), ALL],
  ['DateTime @db.DateTime', beforeTwin, { lt: reference }],
  ['DateTime @db.SmallDateTime', above(at('2024-01-01T00:00:45')), { gt: at('2024-01-01T00:00') }],
  ['DateTime @db.SmallDateTime', below(at('2080-01-01T00:00')), ALL],
  ['DateTime @db.Date', above(at('2024-01-01T12:00')), { gt: at('2024-01-01T00:00') }],
  ['DateTime @db.Time', above(at('1970-01-01T12:00')), { gte: at('1970-01-01T12:00:00.001') }],
  ['DateTime @db.Time', below(at('2024-01-01T00:00')), ALL],
  ...['String @db.VarChar(Max)', 'String @db.NVarChar(10)'].flatMap(ordinaryText),
  ...['String @db.Char(3)', 'String @db.NChar(3)'].flatMap((type) => [
    [type, is('ab'), NONE],
    [type, is('ab '), { equals: 'ab ', endsWith: 'ab ' }],
    [type, endsWith('b'), REFUSED],
  ]),
  ['String @db.NChar(3)', is('ab😀'), NONE],
  ...['String @db.Text', 'String @db.NText'].flatMap((type) => [
    [type, startsWith('ab'), { startsWith: 'ab' }],
    ...[is('ab'), above('ab'), among(['a', 'b']), beforeTwin].map((rule) => [type, rule, REFUSED]),
  ]),
  ['String @db.Xml', startsWith('<a'), REFUSED],
  ['String @db.UniqueIdentifier', is(UUID), UUID],
  ['String @db.UniqueIdentifier', is(UUID.toUpperCase()), NONE],
  ['String @db.UniqueIdentifier', equalsTwin, { equals: reference }],
  ...[above(UUID), startsWith('0b'), beforeTwin].map((rule) => [
    'String @db.UniqueIdentifier',
    rule,
    REFUSED,
  ]),
  ...['Binary(1)', 'VarBinary(Max)', 'Image'].map((name) => [`Bytes? @db.${name}`, is(null), null]),
]

const cockroachdb = [
  ...bounded('Int', -(2 ** 31), 2 ** 31 - 1),
  ...bounded('Int @db.Int2', -32768, 32767),
  ...bounded('Int @db.Int4', -(2 ** 31), 2 ** 31 - 1),
  ...bounded('Int @db.Oid', 0, 2 ** 32 - 1),
  ['BigInt @db.Int8', below(2n ** 63n), ALL],
  ['Float @db.Float4', is(0.1), 0.1],
  ['Float @db.Float4', above(0.1000000001), { gt: 0.1 }],
  ['Float @db.Float8', above(0.1000000001), { gt: 0.1000000001 }],
  ['Decimal @db.Decimal', exceeds('1e40'), { gt: `1${'0'.repeat(40)}` }],
  ['Decimal @db.Decimal(4, 2)', exceeds('100'), NONE],
  ...ordinaryText('String @db.String(10)'),
  ['String @db.Char(3)', among(['ab', 'ab ', 'abc']), { in: ['ab ', 'abc'] }],
  ['String @db.CatalogSingleChar', among(['a', 'b', 'cd']), { in: ['a', 'b'] }],
  ['String @db.Uuid', among([UUID, 'x']), UUID],
  ...['Inet', 'Bit(1)', 'VarBit'].map((name) => [`String @db.${name}`, is('1'), REFUSED]),
  ['DateTime @db.Date', isAt('2024-01-01T12:00'), NONE],
  ['DateTime @db.Timestamp', above(at('2024-01-01T00:00')), { gte: at('2024-01-01T00:00:00.001') }],
  ['DateTime @db.Timestamptz(3)', above(at('2024-01-01T00:00')), { gt: at('2024-01-01T00:00') }],
  ['DateTime @db.Time(3)', below(at('2024-01-01T00:00')), ALL],
  ['DateTime @db.Timetz(3)', below(at('1970-01-01T12:00')), REFUSED],
  ['Boolean @db.Bool', is(true), true],
  ['Bytes? @db.Bytes', is(null), null],
  ['Json @db.JsonB', expr((row) => row.v?.a === 1), { path: ['a'], equals: 1 }],
]

const NO_LINE_BREAK = { not: { endsWith: '\n' } }

const mongodb = [
  ['Int', is(2 ** 40), 2 ** 40],
  ['Int @db.Long', above(2 ** 40), { gt: 2 ** 40 }],
  ['Int[]', expr((row) => row.v.includes(2 ** 40)), { has: 2 ** 40 }],
  ...bounded('Int @db.Int', -(2 ** 31), 2 ** 31 - 1),
  ['BigInt @db.Long', is(2n ** 62n), 2n ** 62n],
  ['Float @db.Double', is(0.1), 0.1],
  ['DateTime @db.Date', isAt('2024-01-01T12:00:00.001'), at('2024-01-01T12:00:00.001')],
  ['DateTime @db.Timestamp', isAt('2024-01-01T12:00:00.001'), NONE],
  ['DateTime @db.Timestamp', above(at('1969-01-01T00:00')), ALL],
  ...ordinaryText('String @db.String'),
  ['String @db.ObjectId', among([OBJECT_ID, OBJECT_ID.toUpperCase(), 'new']), OBJECT_ID],
  ['String @db.ObjectId', above(OBJECT_ID), { gt: OBJECT_ID }],
  ['String @db.ObjectId', above('6'), REFUSED],
  ['String @db.ObjectId', startsWith('65'), REFUSED],
  ['String[] @db.ObjectId', expr((row) => row.v.includes('new')), NONE],
  ['Boolean @db.Bool', is(true), true],
  ['Bytes @db.BinData', is(null), NONE],
  ['Json @db.Json', expr((row) => row.v?.a === 1), REFUSED],

  // Prisma makes a pattern of each of these values, and escapes none.
  ['String', inAnyCase(['a.b']), REFUSED],
  ['String', inAnyCase(['a.b', 'c']), REFUSED],
  ['String', expr((row) => !['c', '(d'].includes(row.v.toLowerCase())), REFUSED],
  ['String', among(['a.b', 'c']), { in: ['a.b', 'c'] }],
  ['String', inAnyCase(['a', 'b']), { in: ['a', 'b'], ...NO_LINE_BREAK, mode: 'insensitive' }],
  ['String', inAnyCase(['a']), { equals: 'a', ...NO_LINE_BREAK, mode: 'insensitive' }],
  ['String', endsWith('a'), { endsWith: 'a', ...NO_LINE_BREAK }],
  ['String', endsWith('a\n'), REFUSED],

  // There null is less than every number.
  ['Int?', below(-5), { v: { not: null }, AND: [{ v: { lt: -5 } }] }],
  ['Int?', above(5), { gt: 5 }],
]

const isWhole = (expected) => expected === ALL || expected === NONE || expected?.AND

describe.each(Object.entries({ sqlserver, cockroachdb, mongodb }))('%s', (provider, cases) => {
  test.each(cases)('%s, case %#', (type, rule, expected) => {
    const model = readSchema(`
      datasource db {
        provider = "${provider}"
      }
      model Cell {
        id Int @id
        v ${type}
        twin ${type}
      }`).model('Cell')
    if (expected === REFUSED) expect(errorOf(() => toWhere(model, rule))?.code).toBe(REFUSED)
    else expect(toWhere(model, rule)).toEqual(isWhole(expected) ? expected : { v: expected })
  })

  test('has a case for each native type', () => {
    const tried = cases.flatMap(([type]) => /@db\.(\w+)/.exec(type)?.[1] ?? [])
    expect([...new Set(tried)].sort()).toEqual(nativeNamesOf(provider))
  })
})
