const day = (date) => new Date(`${date}T00:00:00Z`)
const EQUALITY = ['===', '!==']
const ORDER = ['===', '!==', '>', '<=']

// Text is in lower case and fractions are halves, so that collation and rounding play no part.
// The generator of predicates covers those.
const integer = {
  type: 'Int',
  values: [0, 1, 2, 3],
  operators: ORDER,
  natives: { postgresql: ['SmallInt', 'Integer'], mysql: ['TinyInt', 'UnsignedInt', 'MediumInt'] },
}
const text = {
  type: 'String',
  values: ['ann', 'bob', 'anna', ''],
  operators: EQUALITY,
  natives: { postgresql: ['VarChar(20)', 'Text'], mysql: ['VarChar(20)', 'Text', 'TinyText'] },
}

/** Every model has these. A result extension may replace `size`, and a client may omit `name`. */
export const COMMON_COLUMNS = [
  { name: 'rank', ...integer },
  { name: 'size', ...integer },
  { name: 'name', ...text },
]

export const OTHER_COLUMNS = [
  { name: 'score', ...integer, optional: true },
  { name: 'nick', ...text, optional: true },
  { name: 'active', type: 'Boolean', values: [true, false], operators: EQUALITY },
  { name: 'kind', type: 'Kind', values: ['NOTE', 'PAGE', 'LINK'], operators: EQUALITY },
  {
    name: 'born',
    type: 'DateTime',
    optional: true,
    values: [day('1999-12-31'), day('2020-02-29'), day('2024-06-01')],
    operators: ['>', '<='],
    natives: {
      postgresql: ['Timestamptz(3)', 'Date', 'Timestamp(6)'],
      mysql: ['DateTime(6)', 'Date', 'Timestamp(3)'],
    },
  },
  {
    name: 'ratio',
    type: 'Float',
    optional: true,
    values: [-0.5, 0, 1.5, 2],
    operators: ORDER,
    natives: { postgresql: ['Real', 'DoublePrecision'], mysql: ['Float', 'Double'] },
  },
  {
    name: 'price',
    type: 'Decimal',
    values: [0, 1.5, 20],
    operators: ORDER,
    read: '.toNumber()',
    natives: { postgresql: ['Decimal(10, 2)', 'Money'], mysql: ['Decimal(10, 2)'] },
  },
  {
    name: 'big',
    type: 'BigInt',
    values: [0n, 5n, 2n ** 40n],
    operators: ORDER,
    natives: { mysql: ['UnsignedBigInt'] },
  },
]

/** What a model's `id` may be. `valueOf` gives the id that has a number. */
export const ID_TYPES = [
  { type: 'Int', valueOf: (number) => number },
  { type: 'Int', valueOf: (number) => number, native: { mysql: 'UnsignedInt' } },
  {
    type: 'String',
    valueOf: (number) => `k${number}`,
    native: { postgresql: 'VarChar(12)', mysql: 'VarChar(12)' },
  },
  {
    type: 'String',
    valueOf: (number) => `00000000-0000-4000-8000-${String(number).padStart(12, '0')}`,
    native: { postgresql: 'Uuid', mysql: 'VarChar(36)' },
  },
]

/** A value as JavaScript source. */
export function literal(value) {
  if (value instanceof Date) return `new Date('${value.toISOString()}')`
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'string') return `'${value}'`
  if (value?.constructor !== Object) return String(value)
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${literal(item)}`)
  return `{ ${entries.join(', ')} }`
}
