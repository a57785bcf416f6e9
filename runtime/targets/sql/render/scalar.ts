import type { Cases, Computed, Scalar } from '../../../ir/filter.js'
import { isPlainTotal } from '../../../ir/filters/totals.js'
import { limited, type Context } from '../template/context.js'
import { columnValue } from '../types/column.js'
import { literalValue } from '../types/literal.js'
import { canOverflow, checkOverflow } from '../types/number/exact.js'
import { OPERATIONS } from '../types/operations.js'
import { casedText } from '../types/text/casing.js'
import { asText } from '../types/text/forms.js'
import { aggregate } from './aggregate.js'
import { condition } from './condition.js'
import { totalValue } from './totals-value.js'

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
      const sql = cases(context, value)
      return value.type === 'string' || value.type === 'enum' ? asText(context, sql) : sql
    }
    case 'aggregate':
      return (
        context.totals?.get(value) ??
        (isPlainTotal(value) ? totalValue(context, value) : aggregate(context, value))
      )
  }
}

/** `scalar`, for a value that is only compared with a 64-bit integer. */
export function comparedWithInt64(context: Context, value: Scalar): string {
  return value.kind === 'computed' && canOverflow(value)
    ? checkOverflow(context, computed(context, value), true)
    : scalar(context, value)
}

/** `scalar`, for text that is only matched against `sought`. */
export function matchedAgainst(context: Context, value: Scalar, sought: string): string {
  return value.kind === 'computed' && (value.operation === 'lower' || value.operation === 'upper')
    ? casedText(context, value.operation, scalar(context, value.args[0]!), sought)
    : scalar(context, value)
}

function computed(context: Context, { type, operation, args }: Computed): string {
  const render = (value: Scalar): string => scalar(context, value)
  return OPERATIONS[operation](context, { type, args, render, sql: (at) => render(args[at]!) })
}

function cases(context: Context, { arms, otherwise }: Cases): string {
  let sql = 'CASE'
  for (const { when, value } of arms) {
    sql = limited(context, `${sql} WHEN ${condition(context, when)} THEN ${scalar(context, value)}`)
  }
  return `${sql} ELSE ${scalar(context, otherwise)} END`
}
