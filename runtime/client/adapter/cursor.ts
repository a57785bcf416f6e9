import type { Filter, Scalar } from '../../ir/filter.js'
import { all } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import { condition } from '../../targets/sql/render/condition.js'
import { sortKey } from '../../targets/sql/render/sort-key.js'
import { fieldOf, stored } from '../../targets/sql/tables/columns.js'
import { tableOf } from '../../targets/sql/tables/rows.js'
import { bind, newAlias, type Context } from '../../targets/sql/template/context.js'
import { isGiven, isOperators, type Args } from '../arguments/objects.js'
import { columnAt, invalid } from '../computed/field.js'
import { rowsGiving } from '../computed/filter.js'
import { testsIn } from '../computed/operators.js'
import { pathsIn, sortOf, valueOf } from '../computed/ordering.js'
import type { ComputedOrder, Cursor, FieldSettings, OrderEntry } from '../embedding.js'

// Prisma finds a cursor's place by comparing columns, so beside a computed key we find it ourselves.

type Columns = Pick<FieldSettings, 'view' | 'computed'>

export interface Place {
  /** Picks the cursor's row. */
  readonly row: Filter
  /** `isPlain` is set where Prisma sorts by the key. */
  readonly keys: readonly (ComputedOrder & { readonly isPlain?: true })[]
  readonly isBackwards: boolean
}

export function placeOf(model: Model, entries: readonly OrderEntry[], cursor: Cursor): Place {
  const columns: Columns = { view: cursor.view, computed: undefined }
  const keys = entries.flatMap((entry) =>
    'plain' in entry ? keysIn(columns, model, entry.plain) : entry,
  )
  const tests = testsOf(columns, model, cursor.where)
  if (tests.length === 0) throw invalid('The cursor is empty.', 'Give a unique key of its row.')
  return { row: all(tests), keys, isBackwards: cursor.isBackwards }
}

function keysIn(columns: Columns, model: Model, plain: Args): Place['keys'] {
  return pathsIn(model, plain).map(({ path, sort }) => {
    const count = isOperators(sort) && sort._count
    const column = columnAt(columns, model, count ? [...path, 'length'] : path)
    return { ...valueOf(columns, column), ...sortOf(column.label, count || sort), isPlain: true }
  })
}

function testsOf(columns: Columns, model: Model, where: Args): Filter[] {
  return Object.entries(where).flatMap(([name, given]) => {
    if (!isGiven(given)) return []
    const field = model.fields.get(name)
    if (field?.kind === 'relation' || /^(AND|OR|NOT)$/.test(name)) {
      throw invalid(`A cursor cannot hold ${name}.`, 'Give only a unique key of its row.')
    }
    // A compound key holds its columns.
    if (!field && isOperators(given)) return testsOf(columns, model, given)
    const column = columnAt(columns, model, [name])
    return rowsGiving(columns, column, testsIn(column, given), true)
  })
}

/** True for the cursor's row and those beyond it, and for no row if it is missing or hidden. */
export function atOrBeyond(context: Context, model: Model, place: Place): string {
  const ofCursor = (write: () => string): string => {
    const [own] = context.rows
    const alias = (context.rows[0] = newAlias(context))
    const tests = [condition(context, place.row), context.guard?.(model, alias) ?? []].flat()
    const sql = `(SELECT ${write()} FROM ${tableOf(context, model)} AS ${alias} WHERE ${tests.join(' AND ')})`
    context.rows[0] = own!
    return sql
  }
  const arms = place.keys.map(({ value, nullWhen, direction, nulls, isPlain }) => {
    const write = (): string =>
      isPlain && value.kind === 'column'
        ? asSorted(context, value)
        : sortKey(context, value, nullWhen)
    const [own, other] = [`(${write()})`, ofCursor(write)]
    const rises = (direction === 'asc') !== place.isBackwards
    const nullsLast = nulls
      ? (nulls === 'last') !== place.isBackwards
      : rises === (context.dialect === 'postgresql')
    const compared = `WHEN ${own} > ${other} THEN ${+rises} WHEN ${own} < ${other} THEN ${+!rises}`
    const isRequired = nullWhen.kind === 'constant' && !(value.kind === 'column' && value.nullable)
    if (isRequired) return compared
    return (
      `${compared} WHEN ${own} IS NULL AND ${other} IS NOT NULL THEN ${+nullsLast} ` +
      `WHEN ${other} IS NULL AND ${own} IS NOT NULL THEN ${+!nullsLast}`
    )
  })
  return `EXISTS ${ofCursor(() => '1')} AND CASE ${arms.join(' ')} ELSE 1 END = 1`
}

/** MySQL sorts an enum by the order of its values, and compares it as text. */
function asSorted(context: Context, column: Scalar & { kind: 'column' }): string {
  const sql = stored(context, column)
  const field = fieldOf(column)
  if (context.dialect !== 'mysql' || field?.kind !== 'enum') return sql
  const values = [...field.enum.values.values()].map((value) => bind(context, value))
  return `NULLIF(FIELD(${sql}, ${values.join(', ')}), 0)`
}
