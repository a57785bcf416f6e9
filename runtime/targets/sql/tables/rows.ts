import type { Column, Row } from '../../../ir/filter.js'
import type { Field, Model, RelationField } from '../../../ir/model.js'
import { newAlias, quote, refuse, type Context } from '../template/context.js'
import { emptySource, type Source } from './source.js'

/** The related rows at the end of a path of relations. */
export function related(context: Context, { row, fields }: Column): Source {
  const source = emptySource()
  follow(context, source, row, fields)
  return source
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

export function columnOf(context: Context, alias: string, field: Field | undefined): string {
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
export function follow(
  context: Context,
  source: Source,
  row: Row,
  relations: readonly Field[],
): string {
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
  const guard = context.guard?.(target, inner)
  if (guard) source.where.push(guard)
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
