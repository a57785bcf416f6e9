const DEFAULT_TYPES = {
  Int: { sqlite: 'INTEGER', postgresql: 'INTEGER', mysql: 'INTEGER' },
  BigInt: { sqlite: 'BIGINT', postgresql: 'BIGINT', mysql: 'BIGINT' },
  Float: { sqlite: 'REAL', postgresql: 'DOUBLE PRECISION', mysql: 'DOUBLE' },
  Decimal: { sqlite: 'DECIMAL', postgresql: 'DECIMAL(65,30)', mysql: 'DECIMAL(65,30)' },
  String: { sqlite: 'TEXT', postgresql: 'TEXT', mysql: 'VARCHAR(191)' },
  Boolean: { sqlite: 'BOOLEAN', postgresql: 'BOOLEAN', mysql: 'BOOLEAN' },
  DateTime: { sqlite: 'DATETIME', postgresql: 'TIMESTAMP(3)', mysql: 'DATETIME(3)' },
  Json: { sqlite: 'JSONB', postgresql: 'JSONB', mysql: 'JSON' },
  Bytes: { sqlite: 'BLOB', postgresql: 'BYTEA', mysql: 'LONGBLOB' },
}

const enumOf = (field, { enums }) => enums.find(({ name }) => name === field.type)
const textLiteral = (text) => `'${text.replaceAll("'", "''")}'`

export function columnType(field, context) {
  const { provider } = context
  if (provider === 'postgresql' && field.default?.name === 'autoincrement') {
    return field.type === 'BigInt' ? 'BIGSERIAL' : 'SERIAL'
  }
  const type =
    field.kind === 'enum'
      ? enumType(enumOf(field, context), context)
      : (nativeType(field) ?? DEFAULT_TYPES[field.type][provider])
  return field.isList ? `${type}[]` : type
}

function enumType(definition, { provider, nameOf }) {
  if (provider === 'sqlite') return 'TEXT'
  if (provider === 'postgresql') return nameOf(definition)
  return `ENUM(${definition.values.map(({ name, dbName }) => textLiteral(dbName ?? name))})`
}

function nativeType(field) {
  if (!field.nativeType) return undefined
  const [name, args] = field.nativeType
  const type = name.replace('DoublePrecision', 'Double Precision').toUpperCase()
  return type.replace(/^UNSIGNED(.*)/, '$1 UNSIGNED') + (args.length > 0 ? `(${args})` : '')
}

/** Prisma's client fills in the defaults that are functions, except for counters. */
export function defaultClause(field, context) {
  const value = field.default
  if (value?.name === 'autoincrement') return context.provider === 'mysql' ? 'AUTO_INCREMENT' : ''
  if (value === undefined || typeof value === 'object') return ''
  if (field.kind === 'enum') {
    const { dbName } = enumOf(field, context).values.find(({ name }) => name === value)
    return `DEFAULT ${textLiteral(dbName ?? value)}`
  }
  if (field.type === 'DateTime') return ''
  return `DEFAULT ${typeof value === 'string' ? textLiteral(value) : value}`
}
