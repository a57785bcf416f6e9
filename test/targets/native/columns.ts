// For each native type: the field's type in Prisma, its attribute, and values at and near its limits.

const range = (min, max) => [min, 0, 1, 24, max]
const signed = (bits) => range(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n)
const unsigned = (bits) => range(2n ** (bits - 1n), 2n ** bits - 1n)

const SINGLES = ['0.1', '-0.1', '16777216', '33554448', '3.4028234e38', '1.2e-38', '0']
const DOUBLES = ['0.1', '0.30000000000000004', '16777217', '-1e300', '1e-300', '0']
const WIDE = `${'9'.repeat(35)}.${'9'.repeat(30)}`
const DECIMALS = [WIDE, `-${WIDE}`, WIDE.replace(/9$/, '8'), '0.1', '24', '1e-30', '0']
const TEXTS = ['', 'ab', 'Ab', 'ab ', 'a%', 'é😀']
const JSONS = ['{"a": 1}', '{"a": "1"}', '{"a": 24, "b": [1]}', '[]', 'null']
const DAYS = ['1000-01-01', '1969-12-31', '2024-02-29', '9999-12-31']
const times = (fraction) => ['00:00:00', '12:30:45', `12:30:45${fraction}`, `23:59:59${fraction}`]
const moments = (fraction) => [
  '1000-01-01 00:00:00',
  `1969-12-31 23:59:59${fraction}`,
  '2024-02-29 00:00:00',
  `2024-02-29 00:00:00${fraction}`,
  `9999-12-31 23:59:59${fraction}`,
]
const instants = (fraction) => [
  `1969-12-31 23:59:59${fraction}+00`,
  '2024-02-29 00:00:00+00',
  `2024-02-29 00:00:00${fraction}+00`,
  '2024-07-01 23:00:00-05',
]

const postgresql = [
  ['Int', 'SmallInt', signed(16n)],
  ['Int', 'Integer', signed(32n)],
  ['Int', 'Oid', unsigned(32n)],
  ['BigInt', 'BigInt', signed(64n)],
  ['Float', 'Real', SINGLES],
  ['Float', 'DoublePrecision', DOUBLES],
  ['Decimal', 'Decimal(65, 30)', DECIMALS],
  ['Decimal', 'Decimal(4, 2)', ['-99.99', '0', '0.1', '24', '99.99']],
  // The second is the last decimal that toNumber() rounds to 1, and the third is just past it.
  ['Decimal', 'Decimal', [
    '1', '1.00000000000000011102230246251565404236316680908203125',
    `1.00000000000000011102230246251565404236316680908203125${'0'.repeat(60)}1`,
    '1e40', '-1e100', '1e-40', '0',
  ]],
  // Prisma's adapters cannot read an amount that is printed with a minus or a comma.
  ['Decimal', 'Money', ['0', '0.1', '24', '999.99']],
  ['String', 'Text', TEXTS],
  ['String', 'VarChar(3)', TEXTS],
  ['String', 'Char(3)', TEXTS],
  ['String', 'Citext', TEXTS],
  ['String', 'Uuid', ['0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01', 'F41A8B27-9C05-4D6E-B3F2-6A7D5E4C8B03']],
  ['String', 'Inet', ['10.0.0.1', '9.0.0.1/8', '10.0.0.0/8', '::1']],
  ['String', 'Xml', ['<a/>', '<a>b</a>', 'ab']],
  ['String', 'Bit(3)', ['000', '101', '110']],
  ['String', 'VarBit', ['', '1', '10', '011']],
  ['Boolean', 'Boolean', ['true', 'false']],
  ['DateTime', 'Date', ['0001-01-01', ...DAYS]],
  ['DateTime', 'Timestamp(0)', moments('')],
  ['DateTime', 'Timestamp', moments('.999501')],
  ['DateTime', 'Timestamptz(3)', instants('.999')],
  ['DateTime', 'Timestamptz', instants('.000501')],
  ['DateTime', 'Time(3)', [...times('.999'), '24:00:00']],
  ['DateTime', 'Time', times('.000501')],
  ['DateTime', 'Timetz(3)', ['12:00:00+00', '12:00:00+05', '09:00:00.5-08', '23:00:00+14']],
  ['Json', 'Json', JSONS],
  ['Json', 'JsonB', JSONS],
  ['Bytes', 'ByteA', ['', 'a']],
] // prettier-ignore

const STAMPS = ['1970-01-02 00:00:00', '2024-02-29 00:00:00', '2038-01-18 00:00:00']

const mysql = [
  ['Int', 'TinyInt', signed(8n)],
  ['Int', 'SmallInt', signed(16n)],
  ['Int', 'MediumInt', signed(24n)],
  ['Int', 'Int', signed(32n)],
  ['Int', 'UnsignedTinyInt', unsigned(8n)],
  ['Int', 'UnsignedSmallInt', unsigned(16n)],
  ['Int', 'UnsignedMediumInt', unsigned(24n)],
  ['Int', 'UnsignedInt', unsigned(32n)],
  ['Int', 'Year', ['0000', '1901', '2000', '2001', '2024', '2155']],
  ['BigInt', 'BigInt', signed(64n)],
  ['BigInt', 'UnsignedBigInt', unsigned(64n)],
  ['Float', 'Float', SINGLES],
  ['Float', 'Double', DOUBLES],
  ['Decimal', 'Decimal(65, 30)', DECIMALS],
  ['Decimal', 'Decimal(65, 0)', ['9'.repeat(65), `${'9'.repeat(64)}8`, '24', '0']],
  ['Decimal', 'Decimal', ['-9999999999', '0', '24', '9999999999']],
  ...['Char(3)', 'VarChar(3)', 'TinyText', 'Text', 'MediumText', 'LongText'].map((name) => ['String', name, TEXTS]),
  ['Boolean', 'TinyInt', [1, 0]],
  ['Boolean', 'UnsignedTinyInt', [1, 0]],
  ['Boolean', 'Bit(1)', [1, 0]],
  ['DateTime', 'Date', DAYS],
  ['DateTime', 'DateTime', moments('')],
  ['DateTime', 'DateTime(6)', moments('.999501')],
  ['DateTime', 'Timestamp(0)', STAMPS],
  ['DateTime', 'Timestamp(6)', [...STAMPS, '2024-02-29 00:00:00.000501']],
  ['DateTime', 'Time(0)', [...times(''), '24:00:00']],
  ['DateTime', 'Time(6)', times('.000501')],
  ['Json', 'Json', JSONS],
  ...['Bit(8)', 'Binary(1)', 'VarBinary(1)', 'TinyBlob', 'Blob', 'MediumBlob', 'LongBlob'].map((name) => ['Bytes', name, ['a', 'b']]),
] // prettier-ignore

/** The types of which a database has no list that its adapter can load. */
const NO_LIST = { postgresql: /^(Timetz|Citext)/, pglite: /^(Time\b|Timetz|Citext)/, mariadb: /^/ }

/** Each has a field `name`, a second one `twin`, and on PostgreSQL a list `list`. */
export function columnsOn(database) {
  return { postgresql, pglite: postgresql, mariadb: mysql }[database].map(
    ([type, native, values]) => {
      const name = `${type.toLowerCase()}${native.replace(/\W/g, '')}`
      const hasList = !NO_LIST[database].test(native)
      return { type, native, values, name, twin: `${name}Twin`, list: hasList && `${name}List` }
    },
  )
}

export function modelsOn(database) {
  const fields = columnsOn(database).flatMap(({ type, native, name, twin, list }) => [
    `${name} ${type}? @db.${native}`,
    `${twin} ${type}? @db.${native}`,
    list ? `${list} ${type}[] @db.${native}` : [],
  ])
  return `model Cell {\nid Int @id\n${fields.flat().join('\n')}\n}`
}

const ROWS = 16

/** Rows in which each value meets itself, another one and null. */
export function insertOn(database) {
  const literal = (value) =>
    value === undefined
      ? 'NULL'
      : typeof value === 'number' && database === 'mariadb'
        ? value
        : `'${value}'`
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const cells = columnsOn(database).flatMap(({ values, list }) => {
      const at = (index) => values[index % (values.length + 1)]
      const items = [at(row), at(row + 2)].filter((item) => item !== undefined).slice(0, row % 3)
      const array = `{${items.map((item) => JSON.stringify(String(item)))}}`
      const twin = at(row + Math.floor(row / (values.length + 1)))
      return [at(row), twin, ...(list ? [array] : [])].map(literal)
    })
    return `(${row}, ${cells.join(', ')})`
  })
  return `INSERT INTO ${database === 'mariadb' ? 'Cell' : '"Cell"'} VALUES ${rows.join(', ')};`
}
