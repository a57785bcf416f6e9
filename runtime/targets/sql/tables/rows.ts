import type { Column, Row } from '../../../ir/filter.js'
import type { EnumField, Field, Model, RelationField, ScalarField } from '../../../ir/model.js'
import { newAlias, quote, refuse, type Context } from '../template/context.js'
import { jsonItems } from '../types/json/values.js'

/** The tables of a subquery, and the conditions that tie them to the outer row. */
export interface Source {
  readonly from: string[]
  readonly where: string[]
  /** A value of the last table that is never null. */
  anchor: string
}

/** The field that says how a column's value is stored. */
export function fieldOf(column: Column): ScalarField | EnumField | undefined {
  const field = column.itemOf ?? column.fields[column.fields.length - 1]
  return field?.kind === 'relation' ? undefined : field
}

export function nativeOf(column: Column): ScalarField['native'] {
  const field = fieldOf(column)
  return field?.kind === 'scalar' ? field.native : undefined
}

/** A column's field as it is stored, without its Json path. NULL where a relation is missing. */
export function stored(context: Context, { row, fields }: Column): string {
  const start = context.rows[row.id]!
  const last = fields[fields.length - 1]
  if (!last) return start
  if (fields.length === 1) return columnOf(context, start, last)
  const source = emptySource()
  const end = follow(context, source, row, fields.slice(0, -1))
  return select(columnOf(context, end, last), source)
}

/** The related rows at the end of a path of relations. */
export function related(context: Context, { row, fields }: Column): Source {
  const source = emptySource()
  follow(context, source, row, fields)
  return source
}

/** The items of a relation, a scalar list or a Json array, which from here on `item` reads. */
export function itemsOf(context: Context, list: Column, item: Row): Source {
  const source = emptySource()
  if (list.path) {
    context.rows[item.id] = jsonItems(context, source, stored(context, list), list)
  } else if (list.fields.at(-1)?.kind === 'relation') {
    context.rows[item.id] = follow(context, source, list.row, list.fields)
  } else {
    const alias = newAlias(context)
    source.from.push(`unnest(${stored(context, list)}) WITH ORDINALITY AS ${alias}(v, n)`)
    source.anchor = `${alias}.n`
    context.rows[item.id] = `${alias}.v`
  }
  return source
}

export function select(what: string, { from, where }: Source): string {
  const conditions = where.length > 0 ? ` WHERE ${where.join(' AND ')}` : ''
  return `(SELECT ${what} FROM ${from.join(', ')}${conditions})`
}

export function tableOf(
  context: Context,
  { table, namespace }: Pick<Model, 'table' | 'namespace'>,
): string {
  const name = quote(context.dialect, table)
  return namespace === undefined
    ? context.table(name)
    : `${quote(context.dialect, namespace)}.${name}`
}

function emptySource(): Source {
  return { from: [], where: [], anchor: '' }
}

function columnOf(context: Context, alias: string, field: Field | undefined): string {
  if (!field || field.kind === 'relation') {
    return refuse(
      context,
      'This reads a key that is ignored or has a type that Prisma does not support.',
      'Filter through a relation whose keys the client can read.',
    )
  }
  return `${alias}.${quote(context.dialect, field.column)}`
}

/** Joins each relation in turn, and gives the last table's alias. */
function follow(context: Context, source: Source, row: Row, relations: readonly Field[]): string {
  let alias = context.rows[row.id]!
  let model = row.model!
  for (const relation of relations as readonly RelationField[]) {
    alias = join(context, source, model, alias, relation)
    model = relation.target
  }
  return alias
}

function join(
  context: Context,
  source: Source,
  model: Model,
  outer: string,
  { link, target, name }: RelationField,
): string {
  const inner = newAlias(context)
  const own = (key: string | undefined): string => columnOf(context, outer, model.fields.get(key!))
  const other = (key: string | undefined): string =>
    columnOf(context, inner, target.fields.get(key!))
  source.from.push(`${tableOf(context, target)} AS ${inner}`)
  switch (link.kind) {
    case 'keys':
      link.own.forEach((key, at) => source.where.push(`${other(link.target[at])} = ${own(key)}`))
      source.anchor = other(link.target[0])
      return inner
    case 'table': {
      const pairs = newAlias(context)
      source.anchor = other(target.key[0])
      source.from.push(`${tableOf(context, link)} AS ${pairs}`)
      source.where.push(
        `${pairs}.${quote(context.dialect, link.own)} = ${own(model.key[0])}`,
        `${pairs}.${quote(context.dialect, link.target)} = ${source.anchor}`,
      )
      return inner
    }
    case 'embedded':
      return refuse(context, `${name} is a composite type.`, 'Only MongoDB stores these.')
  }
}
