import type { Condition, Term, Variable } from '../../ir/condition.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { fieldTypeOf, type FieldType } from '../../normalize/field-type.js'
import type { FieldSettings } from '../embedding.js'
import type { TOTALS } from '../operations.js'

// A computed field stands wherever a column can:
//
//     where: { margin: { gt: 0 } }   is treated as   where: (o) => o.margin > 0, and unknown for null
//
// 1. This file finds the type of the column that the field behaves as.
// 2. `operators.ts` reads an object filter as Prisma does, and `filter.ts` translates it.
// 3. `ordering.ts` finds the field in an object ordering, which is then a sort key like any other.
// 4. `totals.ts` finds it in `aggregate`, `groupBy` and `count`, and hands those to `adapter/totals`.

export type TotalName = (typeof TOTALS)[number]

/** The settings that say what a name on a row means. */
export type Reading = Pick<FieldSettings, 'view' | 'computed' | 'sql'>

/** A function of a row, seen as a column. It is null where the function throws or gives NaN. */
export interface VirtualColumn {
  /** Such as `Order.margin`. */
  readonly label: string
  readonly model: Model
  readonly condition: Condition
  readonly type: FieldType
  readonly canBeInfinite: boolean
}

export function isComputed(settings: FieldSettings, model: Model, name: unknown): name is string {
  return typeof name === 'string' && !!settings.fieldsOf(model)?.[name]
}

/** The field at the end of a path of to-one relations. It is null where one of those is missing. */
export function columnAt(
  { view, computed, sql }: Reading,
  model: Model,
  path: readonly string[],
): VirtualColumn {
  const row: Variable = { kind: 'variable', name: 'row' }
  const read = (of: Term, name: string): Term => ({ kind: 'get', of, name, optional: true })
  const own = path.length === 1 && computed?.(model, path[0]!)
  const condition = own || { row, body: path.reduce(read, row) }
  const label = [model.name, ...path].join('.')
  const { type, canBeInfinite } = fieldTypeOf(condition, model, { view, computed, sql })
  if (type) return { label, model, condition, type, canBeInfinite }
  throw new ExpressionifyError(
    'unsupported-operation',
    `${label} cannot stand for a column, because its results are not all of one type that a column has.`,
    'Have it return null or one of: a number, text, a boolean, a Date, a bigint or a Decimal. For a Json value, test its typeof.',
    condition.body.origin,
  )
}

/** For the places where Prisma needs a stored column. */
export function notStored(model: Model, name: string, place: 'cursor' | 'distinct'): Error {
  return new ExpressionifyError(
    'unsupported-operation',
    `${model.name}.${name} is a computed field, and \`${place}\` takes only columns.`,
    place === 'cursor'
      ? "Give a unique key of the cursor's row. The computed field can still be in orderBy."
      : `For its different values, use groupBy({ by: '${name}' }).`,
  )
}

export function invalid(problem: string, hint: string): ExpressionifyError {
  return new ExpressionifyError('invalid-argument', problem, hint)
}
