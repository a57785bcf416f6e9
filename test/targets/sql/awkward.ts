const FLOATS = [
  0, 0.5, -0.5, 1.5, -1.5, 2.5, -2.5, 0.1, 0.3, 0.49999999999999994, -0.5000000000000001, 5.5, -7,
  3, 1e-20, -1e-20, 4503599627370495.5, 9007199254740992, 2 ** 62, -(2 ** 63), 1e22, 1.2345e100,
  0.30000000000000004, 2 ** 52 + 1, 1.0000000000000002, 1.4999999999999998, -1.5000000000000002, 1e-9,
] // prettier-ignore
const INTS = [0, 1, -1, 2, 7, -7, 3, 2147483647, -2147483648, 100, 46341]
/** An `Int` of SQLite has 64 bits, and may hold a time or a file size. */
const WIDE_INTS = [...INTS, 2 ** 53 - 1, 1 - 2 ** 53, 1_700_000_000_001]
const BIGS = [
  0n,
  1n,
  -1n,
  7n,
  -3n,
  2n ** 53n + 1n,
  2n ** 53n,
  2n ** 62n,
  2n ** 63n - 1n,
  -(2n ** 63n),
]
const DECIMALS = ['0', '0.1', '0.3', '-2.5', '7', '1.5', '123456789.125']
const TEXTS = [
  '', ' ', 'a', 'A', 'a ', 'a\t', 'ab', 'Ab', 'b', 'é', 'É', 'e\u0301', 'Straße', 'STRASSE', 'İstanbul',
  'ıi', '\u212aelvin', 'kelvin', 'ΟΔΟΣ', 'οδος', "ΑΣ'Α ΑΣ. Σ Α.Σ", 'Привет, Мир', 'ǅ ﬁ ŉ ΐ', '𐐀𐐨', 'Ⴀა Ꭰ', '😀', '😁',
  'a😀b', '😀😁x', '\uff21', '\ufffd', '\u{e0067}', '100%', 'a_b', 'a\\b', 'a!b', "it's \"q\" `?` $1",
  '\u00a0\ufeff x\u2003y \n\u3000', '\u0085x\u200b', '\v\f x\r\n', '12',
] // prettier-ignore
const DATES = [
  '1970-01-01T00:00:00.000Z', '1969-12-31T23:59:59.999Z', '2024-02-29T12:30:45.123Z',
  '2023-12-31T23:59:59.999Z', '2024-01-01T00:00:00.000Z', '1900-03-01T01:02:03.004Z',
  '9999-12-31T23:59:59.999Z', '1500-06-15T10:00:00.500Z', '2038-01-19T03:14:08.001Z',
] // prettier-ignore
const JSONS = [
  {}, [], 5, 0.1234567890123456, 'text', true, false, { a: 1 }, { a: '1' }, { a: null }, { a: true },
  { a: false }, { A: 1 }, { a: 'É ' }, { a: { b: 2.5 } }, { a: [1, 2, 'x', null, [3], { b: 1 }] }, { a: [] },
  [1, 'two', true], [[0]], { 0: 'zero' }, { 'q"\\.*': 1, '': 2, 'é😀': 3 }, { a: 1e21 }, { a: 'null' },
] // prettier-ignore
const ROLES = ['USER', 'EDITOR', 'ADMIN']

/** Rows of `Sample` in which awkward values meet each other in many pairs. */
export function awkwardSamples(provider, count = 170) {
  const ints = provider === 'sqlite' ? WIDE_INTS : INTS
  return Array.from({ length: count }, (_, at) => {
    const first = (values) => values[at % values.length]
    const second = (values) => {
      const all = [...values, null]
      return all[(at + 3 * Math.floor(at / values.length)) % all.length]
    }
    const some = (values) => values.slice(at % 4, at % 7)
    return {
      id: at + 1,
      text: first(TEXTS),
      textOpt:
        at < TEXTS.length * 3
          ? TEXTS[(at + Math.floor(at / TEXTS.length)) % TEXTS.length]
          : second(TEXTS.slice(0, 6)),
      int: first(ints),
      intOpt: second(ints),
      big: first(BIGS),
      bigOpt: second(BIGS),
      float: first(FLOATS),
      floatOpt: second(FLOATS),
      decimal: first(DECIMALS),
      decimalOpt: second(DECIMALS),
      bool: first([true, false]),
      boolOpt: second([true, false]),
      date: first(DATES),
      dateOpt: second(DATES),
      json: first(JSONS),
      jsonOpt: second(JSONS) ?? undefined,
      bytes: new Uint8Array([at % 3]),
      role: first(ROLES),
      roleOpt: second(ROLES),
      uuidOpt: second([
        '0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01',
        'f41a8b27-9c05-4d6e-b3f2-6a7d5e4c8b03',
      ]),
      ...(provider === 'postgresql' && { texts: some(TEXTS), ints: some(INTS) }),
    }
  })
}

export async function fillWithAwkwardSamples({ client, provider }) {
  await client.sample.deleteMany()
  await client.sample.createMany({ data: awkwardSamples(provider) })
  return client.sample.findMany({ orderBy: { id: 'asc' } })
}
