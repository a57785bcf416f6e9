import type { Computed, Filter, Scalar } from '../../../ir/filter.js'
import { isPlainTotal } from '../../../ir/filters/totals.js'
import { FALSE } from '../../../ir/filters/logic.js'
import { stored } from '../tables/columns.js'
import { limited, type Context } from '../template/context.js'
import { columnValue, isPlain } from '../types/column.js'
import { literalValue } from '../types/literal.js'
import { toDouble } from '../types/number/casts.js'
import { canOverflow, checkOverflow } from '../types/number/exact.js'
import { OPERATIONS } from '../types/operations.js'
import { casedText } from '../types/text/casing.js'
import { asText } from '../types/text/forms.js'
import { aggregate } from './aggregate.js'
import { choice, type Arm } from './choice.js'
import { ifPrintable, isStep } from './printable.js'
import { totalValue, uncastCount } from './totals-value.js'

/**
 * A value in the form that computations use: a number or a date is a double, a bigint has the widest
 * exact type, and text or an enum's name is as `asText` gives it. It needs no parentheses.
 */
export function scalar(context: Context, value: Scalar): string {
  switch (value.kind) {
    case 'column':
      return columnValue(context, value)
    case 'value':
      return literalValue(context, value)
    case 'computed': {
      const sql = limited(context, computed(context, value))
      return canOverflow(value) ? checkOverflow(context, sql, false) : sql
    }
    case 'cases': {
      const sql = chosen(context, value, FALSE, scalar)
      return value.type === 'string' || value.type === 'enum' ? asText(context, sql) : sql
    }
    case 'aggregate':
      return (
        context.totals?.get(value) ??
        (isPlainTotal(value) ? totalValue(context, value) : aggregate(context, value))
      )
  }
}

/**
 * `scalar`, for a value that is only compared, sorted or stored, or that meets a double. A whole
 * number may then stay an integer: each cast is a step for every row, and integers sort faster.
 */
export function uncast(context: Context, value: Scalar): string {
  if (context.dialect === 'postgresql' || value.type !== 'number') return scalar(context, value)
  if (value.kind === 'computed') return limited(context, computed(context, value, false))
  if (context.dialect === 'mysql') return scalar(context, value)
  if (isPlain(value)) return stored(context, value)
  if (value.kind === 'cases') return chosen(context, value, FALSE, uncast)
  const isCount = value.kind === 'aggregate' && !value.value && isPlainTotal(value)
  return isCount && !context.totals ? uncastCount(context, value) : scalar(context, value)
}

type Render = typeof scalar

/** A value, or NULL where a filter holds. */
export function nullable(
  context: Context,
  value: Scalar,
  nullWhen: Filter,
  render: Render,
): string {
  if (value.type === 'number') return chosen(context, value, nullWhen, render)
  return choice(context, nullArms(nullWhen), render(context, value))
}

function chosen(context: Context, value: Scalar, nullWhen: Filter, render: Render): string {
  const { arms, otherwise } = value.kind === 'cases' ? value : { arms: [], otherwise: value }
  const own = arms.map((arm) => ({ when: arm.when, write: () => render(context, arm.value) }))
  return choice(context, [...nullArms(nullWhen), ...own], render(context, otherwise))
}

export function nullArms(when: Filter): Arm[] {
  return when.kind === 'constant' && !when.value ? [] : [{ when, write: () => 'NULL' }]
}

/** `scalar`, for a value that is only compared with a 64-bit integer. */
export function comparedWithInt64(context: Context, value: Scalar): string {
  return value.kind === 'computed' && canOverflow(value)
    ? checkOverflow(context, computed(context, value), true)
    : scalar(context, value)
}

/** `scalar`, for text that is only matched against `sought`. */
export function matchedAgainst(context: Context, value: Scalar, sought: string): string {
  if (value.kind !== 'computed') return scalar(context, value)
  const { operation, args } = value
  if (operation !== 'lower' && operation !== 'upper') return scalar(context, value)
  const exact = (): string => casedText(context, operation, scalar(context, args[0]!), sought)
  // Elsewhere only the letters beyond ASCII cost a call each.
  return context.dialect === 'mysql' ? quickly(context, value, exact) : exact()
}

function computed(context: Context, value: Computed, casts = true): string {
  return quickly(context, value, () => operate(context, value, casts, false))
}

function quickly(context: Context, value: Computed, exact: () => string): string {
  const column = (each: Scalar): string => scalar(context, each)
  return ifPrintable(context, value, { column, exact, quick: () => printable(context, value) })
}

function printable(context: Context, value: Scalar): string {
  return isStep(value)
    ? limited(context, operate(context, value, true, true))
    : scalar(context, value)
}

function operate(context: Context, value: Computed, casts: boolean, isPrintable: boolean): string {
  const { type, operation, args } = value
  const render = (part: Scalar): string => (isPrintable ? printable : scalar)(context, part)
  return OPERATIONS[operation](context, {
    type,
    args,
    isPrintable,
    render,
    sql: (at) => render(args[at]!),
    uncast: (at) => uncast(context, args[at]!),
    asNumber: (sql) =>
      casts ? toDouble(context, sql) : context.dialect === 'sqlite' ? sql : `(${sql})`,
  })
}
