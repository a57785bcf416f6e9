import { get_datamodel } from '@prisma/prisma-schema-wasm'
import { columnType, defaultClause } from './ddl-columns.js'

const ACTIONS = {
  Cascade: 'CASCADE',
  Restrict: 'RESTRICT',
  NoAction: 'NO ACTION',
  SetNull: 'SET NULL',
  SetDefault: 'SET DEFAULT',
}

/** The tables that `prisma db push` would make, worked out from Prisma's reading of a schema. */
export function ddlFor(schema, { provider, relationMode }) {
  const datamodel = JSON.parse(get_datamodel(JSON.stringify({ prismaSchema: schema })))
  const quote = (name) => (provider === 'mysql' ? `\`${name}\`` : `"${name}"`)
  const nameOf = ({ name, dbName, schema: namespace }) =>
    [namespace, dbName ?? name].filter(Boolean).map(quote).join('.')
  // Prisma's reading leaves out an enum's namespace.
  const enums = datamodel.enums.map((each) => {
    const block = new RegExp(`enum ${each.name} \\{[^}]*@@schema\\("(.*?)"\\)`)
    return { ...each, schema: block.exec(schema)?.[1] }
  })
  const models = datamodel.models.filter(({ name }) => !schema.includes(`view ${name} {`))
  const context = { provider, quote, nameOf, enums, models, indexes: datamodel.indexes }

  const tables = [
    ...models.map((model) => modelTable(model, context)),
    ...models.flatMap((model) => joinTables(model, context)),
  ]
  if (relationMode === 'prisma') for (const table of tables) table.foreignKeys = []
  const namespaces = new Set([...models, ...enums].map((each) => each.schema).filter(Boolean))

  return [
    ...[...namespaces].map((name) => `CREATE SCHEMA IF NOT EXISTS ${quote(name)}`),
    ...(provider === 'postgresql' ? enums : []).map((each) => {
      const labels = each.values.map(({ name, dbName }) => `'${dbName ?? name}'`)
      return `CREATE TYPE ${nameOf(each)} AS ENUM (${labels.join(', ')})`
    }),
    ...tables.map((table) => createTable(table, provider)),
    ...tables.flatMap((table, at) =>
      table.indexes.map((columns, nth) => {
        return `CREATE INDEX index_${at}_${nth} ON ${table.name} (${columns})`
      }),
    ),
    ...(provider === 'sqlite' ? [] : tables).flatMap(({ name, foreignKeys }) =>
      foreignKeys.map((key) => `ALTER TABLE ${name} ADD ${key}`),
    ),
  ]
    .map((statement) => `${statement};\n`)
    .join('')
}

function createTable({ name, lines, foreignKeys }, provider) {
  // SQLite cannot add a foreign key later, and lets one name a table that is yet to come.
  const body = provider === 'sqlite' ? [...lines, ...foreignKeys] : lines
  const options = provider === 'mysql' ? ' CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci' : ''
  return `CREATE TABLE ${name} (${body.join(', ')})${options}`
}

const fieldOf = (model, name) => model.fields.find((field) => field.name === name)

function columnsOf(model, names, { quote }) {
  return names.map((name) => quote(fieldOf(model, name).dbName ?? name)).join(', ')
}

function modelTable(model, context) {
  const indexed = (type) =>
    context.indexes
      .filter((index) => index.model === model.name && index.type === type)
      .map(({ fields }) => fields.map((field) => field.name))
      .map((names) => columnsOf(model, names, context))
  const column = (field) => {
    const parts = [
      columnsOf(model, [field.name], context),
      columnType(field, context),
      field.isRequired && !field.isList ? 'NOT NULL' : 'NULL',
      defaultClause(field, context),
    ]
    return parts.filter(Boolean).join(' ')
  }
  return {
    name: context.nameOf(model),
    lines: [
      ...model.fields.filter((field) => field.kind !== 'object').map(column),
      ...indexed('id').map((columns) => `PRIMARY KEY (${columns})`),
      ...indexed('unique').map((columns) => `UNIQUE (${columns})`),
    ],
    indexes: indexed('normal'),
    foreignKeys: model.fields
      .filter((field) => field.relationFromFields?.length > 0)
      .map((field) => foreignKey(model, field, context)),
  }
}

function foreignKey(model, field, context) {
  const target = context.models.find(({ name }) => name === field.type)
  const isRequired = field.relationFromFields.some((name) => fieldOf(model, name).isRequired)
  const onDelete = field.relationOnDelete ?? (isRequired ? 'Restrict' : 'SetNull')
  return [
    `FOREIGN KEY (${columnsOf(model, field.relationFromFields, context)})`,
    `REFERENCES ${context.nameOf(target)} (${columnsOf(target, field.relationToFields, context)})`,
    `ON DELETE ${ACTIONS[onDelete]} ON UPDATE ${ACTIONS[field.relationOnUpdate ?? 'Cascade']}`,
  ].join(' ')
}

/** The tables of the implicit many-to-many relations in which this model is side A. */
function joinTables(model, context) {
  const { models, nameOf, quote } = context
  return model.fields.flatMap((field) => {
    if (field.kind !== 'object' || !field.isList) return []
    const other = models.find(({ name }) => name === field.type)
    const back = other?.fields.find((it) => it !== field && it.relationName === field.relationName)
    const isSideA = model === other ? field.name < back.name : model.name < other?.name
    if (!back?.isList || !isSideA) return []

    const sides = Object.entries({ A: model, B: other }).map(([column, side]) => {
      const id = side.fields.find(({ isId }) => isId)
      const target = `${nameOf(side)} (${columnsOf(side, [id.name], context)})`
      return {
        line: `${quote(column)} ${columnType({ ...id, default: undefined }, context)} NOT NULL`,
        key: `FOREIGN KEY (${quote(column)}) REFERENCES ${target} ON DELETE CASCADE ON UPDATE CASCADE`,
      }
    })
    return {
      name: nameOf({ name: `_${field.relationName}`, schema: model.schema }),
      lines: [...sides.map(({ line }) => line), `PRIMARY KEY (${quote('A')}, ${quote('B')})`],
      indexes: [quote('B')],
      foreignKeys: sides.map(({ key }) => key),
    }
  })
}
