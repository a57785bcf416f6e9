/** A drawn schema as the options of `openSchema`. */
export function schemaOptions(schema) {
  const kind = [
    schema.mapsNames ? 'NOTE @map("a note")' : 'NOTE',
    'PAGE',
    'LINK',
    schema.namespaces && '@@schema("app")',
  ]
  const models = schema.models.map((model) => block(`model ${model.name}`, linesOf(schema, model)))
  return {
    models: [block('enum Kind', kind), ...models].join('\n'),
    previewFeatures: schema.relationJoins ? ['relationJoins'] : [],
    relationMode: schema.relationMode,
  }
}

function block(head, lines) {
  return [`${head} {`, ...lines.filter(Boolean).map((line) => `  ${line}`), '}'].join('\n')
}

/** All the columns of a model, each with its name in the database if that differs. */
export function columnsOf({ mapsNames }, model) {
  const columns = [
    { name: 'id', ...model.id, attribute: model.key.length === 1 && `@${model.keyAttribute}` },
    { name: 'orgId', type: 'Int' },
    { name: 'serial', type: 'Int', attribute: '@unique' },
    { name: 'tier', type: 'Int' },
    { name: 'edits', type: 'Int', attribute: '@default(0)' },
    ...model.columns,
    ...model.keyColumns,
  ]
  if (!mapsNames) return columns
  return columns.map((column) => ({ ...column, dbName: `${column.name.toLowerCase()}_col` }))
}

function columnLine({ name, type, optional, attribute, native, dbName }) {
  const attributes = [attribute, native && `@db.${native}`, dbName && `@map("${dbName}")`]
  return [name, optional ? `${type}?` : type, ...attributes.filter(Boolean)].join(' ')
}

function linesOf(schema, model) {
  const foreignKeys = model.relations.filter(({ fields }) => fields)
  return [
    ...columnsOf(schema, model).map(columnLine),
    ...model.relations.map(relationLine),
    model.key.length > 1 && `@@${model.keyAttribute}([${model.key}])`,
    ...foreignKeys.map(({ fields, oneToOne }) => `@@${oneToOne ? 'unique' : 'index'}([${fields}])`),
    schema.mapsNames && `@@map("${model.table}")`,
    model.namespace && `@@schema("${model.namespace}")`,
  ]
}

function relationLine({ name, label, target, list, optional, fields, onDelete, onUpdate }) {
  const type = target.name + (list ? '[]' : optional ? '?' : '')
  const keys = `fields: [${fields}], references: [${target.key}]`
  const details = fields ? `, ${keys}, onDelete: ${onDelete}, onUpdate: ${onUpdate}` : ''
  return `${name} ${type} @relation("${label}"${details})`
}
