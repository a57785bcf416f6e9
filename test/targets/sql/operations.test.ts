import { readSchema } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { rangeOfNumber } from '../../../runtime/schema/ranges.js'
import { renderFilter } from '../../../runtime/targets/sql/sql.js'
import { databases, useDatabase } from '../../support/databases.js'
import { fillWithAwkwardSamples } from './awkward.js'

// Filters are built directly, since the normalizer would solve many of these for the column.

const TYPES = { Int: 'number', Float: 'number', BigInt: 'bigint', Decimal: 'decimal', String: 'string', DateTime: 'date', Boolean: 'boolean' } // prettier-ignore

const wellFormed = (text) => text.replace(/\p{Surrogate}/gu, '\ufffd')

const OPERATIONS = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => (b == 0 ? undefined : a / b),
  remainder: (a, b) => (b == 0 ? undefined : a % b),
  abs: Math.abs,
  floor: Math.floor,
  ceil: Math.ceil,
  round: Math.round,
  trunc: Math.trunc,
  min: Math.min,
  max: Math.max,
  toNumber: Number,
  toBigInt: (a) => (Number.isInteger(a) && Math.abs(a) < 2 ** 63 ? BigInt(a) : undefined),
  toText: String,
  concat: (a, b) => a + b,
  length: (a) => a.length,
  lower: (a) => a.toLowerCase(),
  upper: (a) => a.toUpperCase(),
  trim: (a) => a.trim(),
  trimStart: (a) => a.trimStart(),
  trimEnd: (a) => a.trimEnd(),
  slice: (a, start, end) => wellFormed(a.slice(start, end)),
  time: (a) => a.getTime(),
  year: (a) => a.getUTCFullYear(),
  month: (a) => a.getUTCMonth(),
  day: (a) => a.getUTCDate(),
  weekday: (a) => a.getUTCDay(),
  hours: (a) => a.getUTCHours(),
  minutes: (a) => a.getUTCMinutes(),
  seconds: (a) => a.getUTCSeconds(),
  milliseconds: (a) => a.getUTCMilliseconds(),
}
const DATE_PARTS = Object.keys(OPERATIONS).slice(-9)
const RESULTS = { toNumber: 'number', toBigInt: 'bigint', toText: 'string', length: 'number' }

const COMPARISONS = {
  eq: (a, b) => !(a < b) && !(a > b),
  ne: (a, b) => a < b || a > b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
}
const SEARCHES = { contains: 'includes', startsWith: 'startsWith', endsWith: 'endsWith' }

const EXPRESSIONS = [
  ...['add', 'subtract', 'multiply', 'divide', 'remainder', 'min', 'max'].flatMap((operation) => [
    [operation, 'int', 'intOpt'],
    [operation, 'float', 'floatOpt'],
    [operation, 'int', 'float'],
  ]),
  ['remainder', ['multiply', 'int', 'int'], 7],
  ['remainder', ['multiply', ['multiply', 'int', 'int'], 'int'], 'intOpt'],
  ['remainder', ['remainder', 'float', 0.1], ['remainder', 'floatOpt', 0.7]],
  ['remainder', ['multiply', 'int', 86_400_000], 7],
  ['remainder', ['add', 'int', 'intOpt'], 2],
  ['remainder', 'float', 5e-324],
  ['divide', ['multiply', 'int', 0.1], 3],
  ...['abs', 'floor', 'ceil', 'round', 'trunc'].flatMap((operation) => [
    [operation, 'float'],
    [operation, ['divide', 'int', 'intOpt']],
  ]),
  ['round', ['divide', ['round', ['multiply', 'float', 10]], 4]],
  ...['floor', 'ceil', 'round', 'trunc'].map((name) => [name, ['divide', ['day', 'date'], 2]]),
  ['max', ['min', ['multiply', 'float', -3], 5], ['abs', ['remainder', 'int', 7]]],
  ['remainder', 'big', 'bigOpt'],
  ['divide', 'big', 7n],
  ['divide', ['remainder', 'big', 1000n], 'bigOpt'],
  ['toNumber', 'big'],
  ['toNumber', 'decimal'],
  ['toBigInt', 'int'],
  ['toBigInt', ['min', ['max', 'float', -(2 ** 62)], 2 ** 62]],
  ['toText', 'big'],
  ['toText', 'role'],
  ['toText', 'int'],
  ['toText', ['multiply', ['remainder', 'int', 2 ** 32], -1000]],
  ['concat', ['concat', 'text', { text: ' ' }], 'textOpt'],
  ['concat', 'uuidOpt', ['toText', 'int']],
  ...['length', 'lower', 'upper', 'trim', 'trimStart', 'trimEnd'].map((name) => [name, 'text']),
  // A second change stands in the way of the shortcut for a literal.
  ['trim', ['lower', 'text']],
  ['trim', ['upper', 'text']],
  ...[[0, 1], [1], [2, 3], [1, 3], [-1], [-2], [0, -1], [1, -1], [-3, 2], [-3, -1], [3, 1], [0, 0], [-1e12, 1e12]].map((range) => ['slice', 'text', ...range]), // prettier-ignore
  ['length', ['slice', ['upper', ['trim', ['concat', 'text', 'textOpt']]], 1, -1]],
  [
    'concat',
    ['upper', ['slice', ['trim', 'text'], 0, 1]],
    ['lower', ['slice', ['trimEnd', 'textOpt'], 1]],
  ],
  ['trim', ['concat', ['concat', 'text', { text: ' ' }], 'textOpt']],
  ...DATE_PARTS.map((part) => [part, 'date']),
  ['subtract', ['time', 'date'], ['time', 'dateOpt']],
]

const label = (value) => JSON.stringify(value, (_, x) => (typeof x === 'bigint' ? `${x}n` : x))

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  let rows, row
  beforeAll(async () => {
    rows = await fillWithAwkwardSamples(database)
    row = { id: 0, model: readSchema(database.schema).model('Sample') }
  })

  function scalarOf(expression) {
    if (Array.isArray(expression)) {
      const [operation, ...rest] = expression
      const args = rest.map(scalarOf)
      const type = RESULTS[operation] ?? (DATE_PARTS.includes(operation) ? 'number' : args[0].type)
      return { kind: 'computed', type, operation, args }
    }
    if (typeof expression === 'string') {
      const field = row.model.fields.get(expression)
      const type = TYPES[field.type] ?? 'enum'
      return { kind: 'column', row, fields: [field], type, nullable: field.optional }
    }
    const value = expression.text ?? expression
    return { kind: 'value', type: value instanceof Date ? 'date' : typeof value, value }
  }

  function valueOf(expression, sample) {
    if (typeof expression === 'string') return sample[expression] ?? undefined
    if (!Array.isArray(expression)) return expression.text ?? expression
    const args = expression.slice(1).map((arg) => valueOf(arg, sample))
    return args.includes(undefined) ? undefined : OPERATIONS[expression[0]](...args)
  }

  const literal = (value) => (typeof value === 'string' ? { text: value } : value)
  const compare = (left, operator, right) => ({
    kind: 'compare',
    left: scalarOf(left),
    operator,
    right: scalarOf(right),
  })

  async function idsWhere(filter, text = 'exact') {
    const { sql, values } = renderFilter(filter, row, { text })
    const table = database.provider === 'mysql' ? 'Sample' : '"Sample"'
    const query = `SELECT id FROM ${table} WHERE ${sql} ORDER BY id`
    return (await database.client.$queryRawUnsafe(query, ...values)).map(({ id }) => Number(id))
  }

  async function expectRows(filter, [left, right], holds) {
    const found = new Set(await idsWhere(filter))
    const wrong = rows.flatMap((sample) => {
      const [a, b] = [valueOf(left, sample), valueOf(right, sample)]
      const expected = a !== undefined && b !== undefined && holds(a, b)
      return found.has(sample.id) === expected ? [] : label([filter.operator, a, b, expected])
    })
    expect(wrong).toEqual([])
  }

  test.each(EXPRESSIONS.map((expression) => [label(expression), expression]))(
    'computes %s as JavaScript does',
    async (_, expression) => {
      const known = rows.filter((sample) => valueOf(expression, sample) !== undefined)
      const groups = new Map()
      for (const sample of known) {
        const value = valueOf(expression, sample)
        groups.set(value, [...(groups.get(value) ?? []), sample.id])
      }
      const parts = [...groups].map(([value, ids]) => ({
        kind: 'and',
        parts: [
          { kind: 'in', left: scalarOf('id'), values: ids },
          compare(expression, 'eq', literal(value)),
        ],
      }))
      const found = new Set(await idsWhere({ kind: 'or', parts }))
      const missed = known.filter(({ id }) => !found.has(id))
      expect(missed.map((sample) => label(valueOf(expression, sample)))).toEqual([])
      expect(groups.size).toBeGreaterThan(0)
      // Null inputs and zero divisors must raise no error.
      const [[some]] = groups
      const matches = new Set(await idsWhere(compare(expression, 'eq', literal(some))))
      expect(known.filter(({ id }) => matches.has(id)).map(({ id }) => id)).toEqual(
        groups.get(some),
      )
    },
  )

  test('keeps every number within the range that is found for it', () => {
    const numbers = EXPRESSIONS.filter((expression) => scalarOf(expression).type === 'number')
    const outside = numbers.flatMap((expression) => {
      const { min, max, isWhole } = rangeOfNumber(scalarOf(expression))
      return rows
        .map((sample) => valueOf(expression, sample))
        .filter((it) => it < min || it > max || (isWhole && it % 1))
        .map((it) => label([expression, it]))
    })
    expect(outside).toEqual([])
    expect(rangeOfNumber(scalarOf(['floor', ['divide', ['month', 'date'], 3]]))).toEqual({
      min: 0,
      max: 3,
      isWhole: true,
    })
  })

  test('tells strict from inclusive bounds on one calculation', async () => {
    const sum = ['add', 'float', 0]
    for (const [from, to] of [
      [-2.5, -0.5],
      [-0.5, 0],
      [0, 0.5],
      [0.3, 2.5],
    ]) {
      for (const [low, high] of [
        ['gt', 'lt'],
        ['gte', 'lt'],
        ['gt', 'lte'],
        ['gte', 'lte'],
      ]) {
        const filter = { kind: 'and', parts: [compare(sum, high, to), compare(sum, low, from)] }
        await expectRows(
          filter,
          [sum, 0],
          (it) => COMPARISONS[low](it, from) && COMPARISONS[high](it, to),
        )
      }
    }
  })

  test('takes short cuts to a length, an end and a trimmed text only where they are exact', async () => {
    const holds = { eq: (a, b) => a === b, ne: (a, b) => a !== b, lt: (a, b) => a < b, lte: (a, b) => a <= b, gt: (a, b) => a > b, gte: (a, b) => a >= b } // prettier-ignore
    const equalities = [
      [['slice', 'textOpt', 0, 1], 'a'],
      [['slice', 'textOpt', 0, 2], 'a_'],
      [['slice', 'textOpt', 0, 2], 'a '],
      [['slice', 'textOpt', 0, 3], 'a😀'],
      [['slice', 'textOpt', 0, 2], 'a\ufffd'],
      [['slice', 'textOpt', -1], '%'],
      [['slice', 'textOpt', -3], '😁x'],
      [['trim', 'textOpt'], ''],
      [['trimEnd', 'textOpt'], ''],
      [['trim', 'textOpt'], 'a'],
    ]
    const cases = [
      ...equalities.flatMap(([left, text]) => ['eq', 'ne'].map((it) => [left, it, { text }])),
      ...[2, 4].flatMap((n) => Object.keys(holds).map((it) => [['length', 'textOpt'], it, n])),
    ]
    for (const [left, operator, right] of cases) {
      await expectRows(compare(left, operator, right), [left, right], holds[operator])
    }
  })

  test.each(
    [
      ['text', 'textOpt'],
      ...['a', 'a ', 'É', '😀', '\uff21', ''].map((text) => ['text', { text }]),
      ['role', 'roleOpt'],
      ['role', 'text'],
      ['role', { text: 'EDITOR' }],
      ['uuidOpt', { text: '0B9F6C1E-5A3D-4E7B-8C21-9D4F0A6B7C01' }],
      ['uuidOpt', { text: '0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01' }],
      ['int', 'floatOpt'],
      ['float', 0.1],
      ['big', 'floatOpt'],
      ['float', 'bigOpt'],
      ['big', 'intOpt'],
      ['big', 2n ** 53n + 1n],
      [['multiply', 'big', 'bigOpt'], 2n ** 62n],
      [['subtract', 'big', 1n], 'big'],
      ['bool', 'boolOpt'],
      ['boolOpt', true],
      ['date', 'dateOpt'],
      ...[0, -1, 1709209845123, 8.64e15, -8.64e15].map((time) => ['dateOpt', new Date(time)]),
    ].map((sides) => [label(sides), sides]),
  )('compares %s as JavaScript does', async (_, sides) => {
    for (const [operator, holds] of Object.entries(COMPARISONS)) {
      await expectRows(compare(sides[0], operator, sides[1]), sides, holds)
    }
  })

  test.each(['decimalOpt', 'floatOpt', 'intOpt'])('compares a Decimal with %s', async (other) => {
    for (const [operator, holds] of Object.entries(COMPARISONS)) {
      const sides = ['decimal', other]
      await expectRows(compare('decimal', operator, other), sides, (a, b) => holds(a.cmp(b), 0))
    }
  })

  test.each(
    [
      ['text', 'textOpt'],
      ...['a', 'A', ' ', '%', '_', '\\', '!', 'e', '😀', '\0'].map((text) => ['text', { text }]),
      ...['k', 'i', 'ß', 'ς', 'σ', 'привет, м', 'A'].map((text) => [['lower', 'text'], { text }]),
      ...['SS', 'I', 'FI', '𐐀', 'ß'].map((text) => [['upper', 'text'], { text }]),
      [['lower', 'text'], ['lower', 'textOpt']], // prettier-ignore
    ].map((sides) => [label(sides), sides]),
  )('searches %s as JavaScript does', async (_, sides) => {
    const [left, right] = sides.map(scalarOf)
    for (const [operator, method] of Object.entries(SEARCHES)) {
      for (const negated of [false, true]) {
        const filter = { kind: 'text', left, operator, right, negated }
        await expectRows(filter, sides, (a, b) => a[method](b) !== negated)
      }
    }
  })

  const lists = [
    ['intOpt', [7, -1], (n) => 1000 + n],
    ['floatOpt', [0.1, 0.30000000000000004, 1.2345e100, 1e-20, 2 ** 62], (n) => 1000.5 + n],
    ['bigOpt', [2n ** 53n + 1n, -(2n ** 63n)], (n) => BigInt(1000 + n)],
    [['add', 'int', 0.5], [7.5, -0.5], (n) => 1000 + n], // prettier-ignore
    ['textOpt', ['a', 'É', '😀', 'a\\b', 'it\'s "q" `?` $1', '\0', '\ud83d'], (n) => `x${n}`],
    [['lower', 'text'], ['é', 'kelvin'], (n) => `x${n}`], // prettier-ignore
    ['uuidOpt', ['0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01', 'no uuid'], (n) => `00000000-0000-4000-8000-${1e11 + n}`], // prettier-ignore
    ['dateOpt', [new Date(-1), new Date(1709209845123)], (n) => new Date(1000 + n)],
    ['roleOpt', ['ADMIN', 'USER'], (n) => `x${n}`],
  ]
  test.each(lists.map((list) => [label(list[0]), ...list]))(
    'finds %s in short and long lists',
    async (_, left, present, absent) => {
      for (const length of [0, 1200, 5100]) {
        const values = [...present, ...Array.from({ length }, (_, at) => absent(at))]
        const holds = (a) => present.some((value) => COMPARISONS.eq(a, value))
        for (const negated of [false, true]) {
          const filter = { kind: 'in', left: scalarOf(left), values, negated }
          await expectRows(filter, [left, 0], (a) => holds(a) !== negated)
        }
      }
    },
  )

  test('counts trailing spaces, and takes wildcards as text, under the collation too', async () => {
    const texts = async (filter) => {
      const ids = await idsWhere(filter, 'collation')
      const found = rows.filter(({ id }) => ids.includes(id))
      return [...new Set(found.map(({ text }) => text.normalize('NFKC').toLowerCase()))].sort()
    }
    const between = (low, high) => ({
      kind: 'and',
      parts: [compare('text', low, { text: 'a' }), compare('text', high, { text: 'a ' })],
    })
    const left = scalarOf('text')
    const containing = (text) => ({
      kind: 'text',
      left,
      operator: 'contains',
      right: scalarOf({ text }),
    })
    expect(await texts(compare('text', 'eq', { text: 'a' }))).toEqual(['a'])
    expect(await texts(compare('text', 'eq', { text: 'a ' }))).toEqual(['a '])
    expect(await texts(compare('text', 'ne', { text: 'a' }))).toContain('a ')
    expect(await texts({ kind: 'in', left, values: ['a ', 'b '] })).toEqual(['a '])
    expect(await texts({ kind: 'in', left, values: ['a', 'b'], negated: true })).toContain('a ')
    expect(await texts(between('gt', 'lte'))).toContain('a ')
    expect(await texts(between('gt', 'lte'))).not.toContain('a')
    expect(await texts(between('gte', 'lt'))).not.toContain('a ')
    expect(await texts(containing('%'))).toEqual(['100%'])
    expect(await texts(containing('_'))).toEqual(['a_b'])
    expect(await texts(containing('\\'))).toEqual(['a\\b'])
    expect(await texts(containing('!'))).toEqual(['a!b'])
  })

  test('refuses half a surrogate pair where it could match', () => {
    const half = { text: '\ud83d' }
    for (const filter of [
      compare('text', 'lt', half),
      compare(['slice', 'text', 0, 1], 'eq', half),
      { kind: 'text', left: scalarOf('text'), operator: 'startsWith', right: scalarOf(half) },
    ]) {
      expect(() => renderFilter(filter, row, {})).toThrow(/half of a surrogate pair/)
    }
  })
})
