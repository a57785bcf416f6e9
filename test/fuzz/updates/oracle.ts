import { linkRows } from '../calls/oracle/rows.js'
import { holds } from './columns.js'

export const isVisible = (row) => row.tier !== 2

/** The rows that a client sees, with every relation and `_count`. */
function rowsSeen(schema, data, { model, extension }) {
  const seen = { ...data }
  if (/hidden|checked/.test(extension)) {
    for (const { table } of schema.models) seen[table] = data[table].filter(isVisible)
  }
  const rows = linkRows(schema, seen)
  for (const { name, relations } of schema.models) {
    const lists = relations.filter(({ list }) => list)
    for (const row of rows[name]) {
      const value = Object.fromEntries(lists.map((it) => [it.name, row[it.name].length]))
      Object.defineProperty(row, '_count', { value })
    }
  }
  return rows[model.name]
}

function attempt(fn, row) {
  try {
    return { value: fn(row) }
  } catch {
    return undefined
  }
}

function messageOf(fn, row) {
  try {
    return void fn(row)
  } catch (error) {
    return error.message
  }
}

/**
 * What JavaScript makes of an update: the `serials` that it matches, and either the `table`
 * afterwards or that it `fails`. `isHopeless` says that the function fails on every row.
 */
export function expectedOutcome(drawn, { where, data: fn }, schema, data, database) {
  const { model, operation, serial, extension } = drawn
  const rows = rowsSeen(schema, data, drawn)
  const matches = (row) =>
    operation.includes('Many') ? !where || attempt(where, row)?.value : row.serial === serial
  const changesOf = (row) => {
    const result = attempt(fn, row)
    if (!result) return undefined
    const changes = Object.entries(result.value || {}).filter(([, value]) => value !== undefined)
    const fits = ([name, value]) =>
      holds(
        model.columns.find((it) => it.name === name),
        value,
        database,
      )
    return changes.every(fits) ? Object.fromEntries(changes) : undefined
  }

  const changes = new Map(rows.filter(matches).map((row) => [row.serial, changesOf(row)]))
  const table = data[model.table].map((row) => {
    if (!changes.has(row.serial)) return row
    return { ...row, ...changes.get(row.serial), edits: row.edits + (extension === 'hook') }
  })
  return {
    serials: [...changes.keys()],
    fails: [...changes.values()].includes(undefined),
    isHopeless: !rows.some(changesOf),
    throwsForSome: (message) => rows.some((row) => messageOf(fn, row) === message),
    isEmpty: [...changes.values()].every((it) => it && Object.keys(it).length === 0),
    table,
  }
}

const known = new WeakMap()

/** Rows as lines of text, in which a number equals the decimal or bigint that it is stored as. */
export function linesOf(rows, { columns }, { provider, Decimal }) {
  const types = new Map(columns.map(({ name, type }) => [name, type]))
  const shown = (name, value) => {
    if (value === null) return null
    // SQLite gives back a large double with all of its digits, as it does after any write.
    if (types.get(name) === 'Decimal' && provider === 'sqlite') return `${Number(value)}`
    if (types.get(name) === 'Decimal')
      return new Decimal(value).isZero() ? '0' : new Decimal(value).toFixed()
    return types.get(name) === 'BigInt' ? `${BigInt(value)}` : value
  }
  const lineOf = (row) =>
    JSON.stringify(Object.entries(row).map(([name, value]) => [name, shown(name, value)]))
  return rows
    .toSorted((a, b) => a.serial - b.serial)
    .map((row) => known.get(row) ?? known.set(row, lineOf(row)).get(row))
}
