import type { Computed, Filter, Scalar } from '../../../ir/filter.js'
import { FALSE } from '../../../ir/filters/logic.js'
import { isPlainTotal } from '../../../ir/filters/totals.js'
import { limited, type Context } from '../context.js'
import { NULL, type Sql } from '../fragment.js'
import { stored } from '../tables/rows.js'
import { casedText } from '../types/casing.js'
import { columnValue, isPlain } from '../types/column.js'
import { canOverflow } from '../types/numbers.js'
import { writeOperation } from '../types/operations.js'
import { computedValue } from '../types/values.js'
import { aggregate } from './aggregate.js'
import { choice, type Arm } from './choice.js'
import { ifPrintable, isStep } from './printable.js'
import { totalValue, uncastCount } from './totals-value.js'

/**
 * A value in the form that computations use: a number or a date is a double, a bigint has the widest
 * exact type, and text or an enum's name is as `asText` gives it. It needs no parentheses.
 */
export function scalar(context: Context, value: Scalar): Sql {
  switch (value.kind) {
    case 'column':
      return columnValue(context, value)
    case 'value':
      return computedValue(context, value)
    case 'computed':
      return withOverflowCheck(context, value, false)
    case 'cases': {
      const result = chosen(context, value, FALSE, scalar)
      const isText = value.type === 'string' || value.type === 'enum'
      return isText ? context.dialect.asText(result) : result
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
export function uncast(context: Context, value: Scalar): Sql {
  const { savesCasts, hasDynamicTypes } = context.dialect
  if (!savesCasts || value.type !== 'number') return scalar(context, value)
  if (value.kind === 'computed') return computed(context, value, false)
  if (!hasDynamicTypes) return scalar(context, value)
  if (isPlain(value)) return stored(context, value)
  if (value.kind === 'cases') return chosen(context, value, FALSE, uncast)
  const isCount = value.kind === 'aggregate' && !value.value && isPlainTotal(value)
  return isCount && !context.totals ? uncastCount(context, value) : scalar(context, value)
}

type Render = typeof scalar

/** A value, or NULL where a filter holds. */
export function nullable(context: Context, value: Scalar, nullWhen: Filter, render: Render): Sql {
  if (value.type === 'number') return chosen(context, value, nullWhen, render)
  return choice(context, nullArms(nullWhen), render(context, value))
}

/** Like `nullable`, but the arms of a choice and the test for NULL share one CASE. */
export function chosen(context: Context, value: Scalar, nullWhen: Filter, render: Render): Sql {
  const { arms, otherwise } = value.kind === 'cases' ? value : { arms: [], otherwise: value }
  const own = arms.map((arm) => ({ when: arm.when, write: () => render(context, arm.value) }))
  return choice(context, [...nullArms(nullWhen), ...own], render(context, otherwise))
}

function nullArms(when: Filter): Arm[] {
  return when.kind === 'constant' && !when.value ? [] : [{ when, write: () => NULL }]
}

/** `scalar`, for a value that is only compared with a 64-bit integer. */
export function comparedWithInt64(context: Context, value: Scalar): Sql {
  return value.kind === 'computed'
    ? withOverflowCheck(context, value, true)
    : scalar(context, value)
}

function withOverflowCheck(context: Context, value: Computed, isOnlyCompared: boolean): Sql {
  const { checkOverflow } = context.dialect
  const result = computed(context, value, true)
  return checkOverflow && canOverflow(value)
    ? checkOverflow(context, result, isOnlyCompared)
    : result
}

/** `scalar`, for text that is only matched against `sought`. */
export function matchedAgainst(context: Context, value: Scalar, sought: string): Sql {
  if (value.kind !== 'computed') return scalar(context, value)
  const { operation, args } = value
  if (operation !== 'lower' && operation !== 'upper') return scalar(context, value)
  const exact = (): Sql => casedText(context, operation, scalar(context, args[0]!), sought)
  // Where the database's own function serves for ASCII, only the other letters cost a call each.
  if (!context.dialect.casesBeyondAscii) return exact()
  return ifPrintable(context, value, () => printable(context, value), exact)
}

function computed(context: Context, value: Computed, casts: boolean): Sql {
  const exact = (): Sql => operate(context, value, casts, false)
  return ifPrintable(context, value, () => printable(context, value), exact)
}

function printable(context: Context, value: Scalar): Sql {
  return isStep(value) ? operate(context, value, true, true) : scalar(context, value)
}

function operate(context: Context, value: Computed, casts: boolean, isPrintable: boolean): Sql {
  const render = (part: Scalar): Sql => (isPrintable ? printable : scalar)(context, part)
  const written = writeOperation(context, {
    value,
    args: value.args,
    isPrintable,
    render,
    arg: (at) => render(value.args[at]!),
    uncast: (part) => uncast(context, part),
    asNumber: (result) => (casts ? context.dialect.toDouble(result) : result),
  })
  return limited(context, written)
}
