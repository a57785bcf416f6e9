// Awkward values. Rows and predicates draw from the same pools, so that they meet at boundaries.

export const INTS = [0, 1, 2, 3, -1, -2, 5, 7, 17, 18, 19, 100, -100, 2147483647, -2147483648]
/** An `Int` of SQLite has 64 bits. Sums of these stay below 2^53. */
export const WIDE_INTS = [...INTS, 1_700_000_000_001, -(2 ** 46) - 1]
export const FLOATS = [
  0, 1, -1, 0.1, 0.2, 0.30000000000000004, 0.5, -0.5, 1.5, 2.5, -2.5, 0.49999999999999994, 3, 18,
  17.999999999999996, 1e15, -1e-7, 5.5,
]
export const BIGS = [0n, 1n, -1n, 5n, 18n, 9007199254740993n, -9007199254740993n, 2n ** 40n]
export const DECIMALS = ['0', '1', '-1', '0.1', '0.3', '5', '5.5', '18', '19.99', '-2.5', '1000000']
export const DATES = [
  '1970-01-01T00:00:00.000Z',
  '1969-12-31T23:59:59.999Z',
  '1999-12-31T23:59:59.999Z',
  '2000-01-01T00:00:00.000Z',
  '2000-01-01T04:59:59.999Z',
  '2000-01-01T05:00:00.000Z',
  '2000-02-29T12:30:45.500Z',
  '2001-01-01T00:00:00.000Z',
  '2024-03-10T07:00:00.000Z',
  '2024-03-10T07:00:00.001Z',
  '1900-06-15T00:00:00.000Z',
]
export const ROLES = ['USER', 'EDITOR', 'ADMIN']
export const UUIDS = [
  '00000000-0000-0000-0000-000000000000',
  'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
]

/** Text on which every collation agrees with JavaScript, except for its order. */
export const PLAIN_TEXTS = [
  '',
  'a',
  'b',
  'ab',
  'ba',
  'abc',
  'a b',
  ' a',
  'a ',
  ' ',
  '%',
  '_',
  'a%',
  'a_',
  'a_c',
  '\\',
  'a\\b',
  "'",
  '"',
  '5',
  '18',
  'null',
  'constructor',
  '$1',
  '?',
  'a.c',
]
export const TEXTS = [
  ...PLAIN_TEXTS,
  'A',
  'Ab',
  'AB',
  'B',
  'é',
  'É',
  'e',
  '\ta\n',
  '😀',
  'a😀b',
  '日本',
  'ｚ',
]

/** With `slices` there are no surrogate pairs: a database cannot hold half of one. */
export function textsFor({ exact, slices }) {
  if (!exact) return PLAIN_TEXTS
  return slices ? TEXTS.filter((text) => text.length === [...text].length) : TEXTS
}

export const JSONS = [
  null,
  0,
  5,
  'a',
  '',
  true,
  false,
  [],
  ['a', 5],
  {},
  { a: null },
  { a: 0 },
  { a: 5 },
  { a: 5.5 },
  { a: '5' },
  { a: 'ab' },
  { a: '' },
  { a: true },
  { a: false },
  { a: [] },
  { a: ['a', 'b'] },
  { a: [['a'], 5, null] },
  { a: { b: 'a' } },
  { a: { b: 18 }, 'x.y': 'a' },
  { a: { b: null } },
  { b: 'a', 'x.y': 5 },
]

/** Numbers that no column holds, as source text. */
export const ODD_NUMBERS = ['NaN', 'Infinity', '-Infinity', '3e9', '-3e9', '17.5', '1e21', '-0']
export const ODD_DATES = ['new Date(NaN)', 'new Date(8.64e15)', 'new Date(-8.64e15)']
