import type { Filter, Scalar } from '../../../ir/filter.js'
import type { Model } from '../../../ir/model.js'
import type { Context } from '../context.js'
import { bind, join, sql, type Sql } from '../fragment.js'
import { addVisible, fieldOf, select, sourceOf, stored, withAlias } from '../tables/rows.js'
import { isCollated } from '../types/collation.js'
import { condition } from './condition.js'
import { nullable, uncast } from './scalar.js'

export interface SortKey {
  readonly value: Scalar
  readonly nullWhen: Filter
}

/** An expression for ORDER BY. */
export const sortKey = (context: Context, { value, nullWhen }: SortKey): Sql =>
  nullable(context, value, nullWhen, sortable)

export function sortable(context: Context, value: Scalar): Sql {
  if (isCollated(context, value)) return stored(context, value)
  const key = uncast(context, value)
  return value.type === 'string' || value.type === 'enum' ? inOrder(context, key) : key
}

/** Computed text, in the form by which it is sorted. */
export const inOrder = ({ text, dialect }: Context, value: Sql): Sql =>
  text === 'exact' ? dialect.unitOrder(value) : dialect.inDefaultCollation(value)

/** The place of one row in an order, from which a page starts. */
export interface Place {
  /** Picks that row. */
  readonly row: Filter
  readonly keys: readonly (SortKey & {
    readonly direction: 'asc' | 'desc'
    readonly nulls?: 'first' | 'last' | undefined
    /** Set where the statement sorts by a column as it is stored, and not by our `sortKey`. */
    readonly isStored?: true
  })[]
  readonly isBackwards: boolean
}

/** True for the row of a place and those beyond it, and for no row if that is missing or hidden. */
export function atOrBeyond(context: Context, model: Model, place: Place): Sql {
  const atPlace = (write: () => Sql): Sql => {
    const source = sourceOf()
    return withAlias(context, { id: 0 }, addVisible(context, source, model), () => {
      source.where.unshift(condition(context, place.row))
      return select(write(), source)
    })
  }
  const arms = place.keys.map((key) => {
    const { value, nullWhen, direction, nulls, isStored } = key
    const write = (): Sql => (isStored && asStored(context, value)) || sortKey(context, key)
    const [own, other] = [sql`(${write()})`, atPlace(write)]
    const rises = (direction === 'asc') !== place.isBackwards
    const nullsLast = nulls
      ? (nulls === 'last') !== place.isBackwards
      : rises === !!context.dialect.sortsNullsLast
    const compared = sql`WHEN ${own} > ${other} THEN ${+rises} WHEN ${own} < ${other} THEN ${+!rises}`
    const isRequired = nullWhen.kind === 'constant' && !(value.kind === 'column' && value.nullable)
    if (isRequired) return compared
    return sql`${compared} WHEN ${own} IS NULL AND ${other} IS NOT NULL THEN ${+nullsLast}
      WHEN ${other} IS NULL AND ${own} IS NOT NULL THEN ${+!nullsLast}`
  })
  return sql`EXISTS ${atPlace(() => sql`1`)} AND CASE ${join(arms, ' ')} ELSE 1 END = 1`
}

/** A column in a form that is compared as the column is sorted. */
function asStored(context: Context, value: Scalar): Sql | undefined {
  if (value.kind !== 'column') return undefined
  const [column, field] = [stored(context, value), fieldOf(value)]
  const { enumPosition } = context.dialect
  if (!enumPosition || field?.kind !== 'enum') return column
  return enumPosition(column, join([...field.enum.values.values()].map(bind)))
}
