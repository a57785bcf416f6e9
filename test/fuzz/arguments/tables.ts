import { columnsOf, LIKES, MODELS } from './schema.js'

const DIALECTS = {
  sqlite: {
    quote: '"',
    toJson: 'json_object',
    text: 'TEXT',
    hex: (it) => `nullif(hex(${it}), '')`,
  },
  postgresql: { quote: '"', toJson: 'json_build_object', text: 'TEXT', hex: (it) => it },
  mysql: { quote: '`', toJson: 'json_object', text: 'CHAR', hex: (it) => `hex(${it})` },
}
const BYTES = ['key', 'folderKey']

/** A statement that gives each row of every table as a line of JSON, with the name of its table. */
export function linesQuery(provider) {
  const { quote, toJson, text, hex } = DIALECTS[provider]
  const quoted = (name) => quote + name + quote
  const select = (table, columns) => {
    const pairs = columns.map((name) => {
      return `'${name}', ${BYTES.includes(name) ? hex(quoted(name)) : quoted(name)}`
    })
    return `SELECT CAST(${toJson}('table', '${table}', ${pairs}) AS ${text}) AS line FROM ${quoted(table)}`
  }
  return [
    ...MODELS.map((model) => select(model.table, columnsOf(model))),
    select(LIKES.table, Object.keys(LIKES.sides)),
  ].join(' UNION ALL ')
}

export const changesBetween = (before, after) => ({
  removed: before.filter((line) => !after.includes(line)).sort(),
  added: after.filter((line) => !before.includes(line)).sort(),
})
