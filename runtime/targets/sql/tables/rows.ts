// How SQL names a column, and the joins that reach a related row.

import type { Column, Row } from '../../../ir/filter.js'
import type { Field, Model, RelationField } from '../../../ir/model.js'
import type { StoredField } from '../../../ir/update.js'
import { newAlias, OWN_ROW, refuse, type Context } from '../context.js'
import { EMPTY, join, raw, sql, Sql, subquery, type Table } from '../fragment.js'

/** The tables of a subquery, and the conditions that tie them to the outer row. */
export interface Source {
  readonly from: Sql[]
  readonly where: Sql[]
  /** A value of the last table that is never null. */
  anchor: Sql
}

export const sourceOf = (...from: Sql[]): Source => ({ from, where: [], anchor: EMPTY })

export function select(what: Sql, { from, where }: Source, ending = EMPTY): Sql {
  const conditions = where.length > 0 ? sql` WHERE ${join(where, ' AND ')}` : EMPTY
  return subquery`SELECT ${what} FROM ${join(from)}${conditions}${ending}`
}

export const tableOf = (table: Table): Sql => new Sql([], { kind: 'table', table })

export const nameIn = ({ dialect }: Context, alias: Sql, name: string): Sql =>
  sql`${alias}.${raw(dialect.quote(name))}`

export function columnOf(context: Context, alias: Sql, field: Field | undefined): Sql {
  if (!field || field.kind === 'relation') {
    return refuse(
      context,
      'This reads a key that is ignored or has a type that Prisma does not support.',
      'Filter through a relation whose keys the client can read.',
    )
  }
  if (alias !== OWN_ROW) return nameIn(context, alias, field.column)
  return new Sql([context.dialect.quote(field.column)], { kind: 'column', column: field.column })
}

/** The field that says how a column's value is stored. */
export function fieldOf(column: Column): StoredField | undefined {
  const field = column.itemOf ?? column.fields.at(-1)
  return field?.kind === 'relation' ? undefined : field
}

/** A column's field as it is stored, without its Json path. NULL where a relation is missing. */
export function stored(context: Context, { row, fields }: Column): Sql {
  const start = context.rows[row.id]!
  if (fields.length < 2) return fields.length > 0 ? columnOf(context, start, fields[0]) : start
  const [relations, last] = [fields.slice(0, -1), fields.at(-1)]
  const joined = context.joined?.(start, relations)
  if (joined) return columnOf(context, joined, last)
  const source = sourceOf()
  return select(columnOf(context, follow(context, source, row, relations), last), source)
}

/** Adds a model's table to a source, with only the rows that a read rule lets through. */
export function addVisible(context: Context, source: Source, model: Model): Sql {
  const alias = newAlias(context)
  source.from.push(sql`${tableOf(model)} AS ${alias}`)
  const guard = context.guard?.(model, alias)
  if (guard) source.where.push(guard)
  return alias
}

/** Joins each relation in turn, and gives the last table's alias. */
export function follow(context: Context, source: Source, row: Row, path: readonly Field[]): Sql {
  let alias = context.rows[row.id]!
  let model = row.model!
  for (const { name, link, target } of path as readonly RelationField[]) {
    if (link.kind === 'embedded') {
      return refuse(context, `${name} is a composite type.`, 'Only MongoDB stores these.')
    }
    const inner = addVisible(context, source, target)
    const own = (key?: string): Sql => columnOf(context, alias, model.fields.get(key!))
    const other = (key?: string): Sql => columnOf(context, inner, target.fields.get(key!))
    if (link.kind === 'keys') {
      source.where.push(...link.own.map((key, at) => sql`${other(link.target[at])} = ${own(key)}`))
      source.anchor = other(link.target[0])
    } else {
      const pairs = newAlias(context)
      source.anchor = other(target.key[0])
      source.from.push(sql`${tableOf(link)} AS ${pairs}`)
      source.where.push(
        sql`${nameIn(context, pairs, link.own)} = ${own(model.key[0])}`,
        sql`${nameIn(context, pairs, link.target)} = ${source.anchor}`,
      )
    }
    alias = inner
    model = target
  }
  return alias
}

/** Writes some SQL in which a row is read under another alias. */
export function withAlias<Result>(
  context: Context,
  { id }: Pick<Row, 'id'>,
  alias: Sql,
  write: () => Result,
): Result {
  const outer = context.rows[id]!
  context.rows[id] = alias
  const result = write()
  context.rows[id] = outer
  return result
}
