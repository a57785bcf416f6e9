// MySQL has no infinities, so in a computed field the largest double stands for one. A sum then
// takes two terms from each row: the number if it is finite, and otherwise its sign.

import type { Filter, Scalar } from '../../../ir/filter.js'
import { FALSE } from '../../../ir/filters/logic.js'
import type { Context } from '../context.js'
import { NULL, sql, type Sql } from '../fragment.js'
import { chosen, scalar } from '../render/scalar.js'
import { isPlainDouble } from '../types/numbers.js'

const LARGEST = '1.7976931348623157e308'
/** SQLite may not read the digits above to the last bit. */
const NEARLY_LARGEST = '1.797693134862315e308'

/** Whether a number of a field that can be infinite stands for an infinity. */
export const isInfinite = (value: number): boolean => Math.abs(value) >= Number(NEARLY_LARGEST)

/** For each row, at most one of these is not NULL. */
export interface Terms {
  readonly finite: Sql
  /** 1 for Infinity, and 2 for its opposite. */
  readonly sign: Sql
}

/** The terms of a value that is already worked out. */
export function termsOfColumn(column: Sql): Terms {
  return {
    finite: sql`CASE WHEN abs(${column}) < ${NEARLY_LARGEST} THEN ${column} END`,
    sign: sql`CASE WHEN abs(${column}) >= ${NEARLY_LARGEST}
      THEN CASE WHEN ${column} > 0 THEN 1 ELSE 2 END END`,
  }
}

/** Terms that do not each work out the value. Absent if it may take an infinity from a list's item. */
export function termsOf(context: Context, value: Scalar, nullWhen: Filter): Terms | undefined {
  if (outcomesOf(value).some((it) => it.kind === 'aggregate' && it.order)) return undefined
  const { hasStrictTypes, groupsDoublesLoosely, toDouble } = context.dialect
  const none = hasStrictTypes ? toDouble(NULL) : NULL
  const mapped = (write: (outcome: Scalar) => Sql): Sql => {
    const render = (_: Context, it: Scalar): Sql =>
      it.kind === 'cases' ? chosen(context, it, FALSE, render) : write(it)
    return chosen(context, value, nullWhen, render)
  }
  const finite = mapped((it) => (signOf(it) ? none : scalar(context, it)))
  const isCast = groupsDoublesLoosely && !isPlainDouble(value)
  return {
    finite: isCast ? toDouble(finite) : finite,
    sign: mapped((it) => signOf(it) ?? none),
  }
}

function outcomesOf(value: Scalar): Scalar[] {
  if (value.kind !== 'cases') return [value]
  return [...value.arms.map((arm) => arm.value), value.otherwise].flatMap(outcomesOf)
}

function signOf(outcome: Scalar): Sql | undefined {
  const number = outcome.kind === 'value' ? Number(outcome.value) : 0
  return isInfinite(number) ? sql`${number > 0 ? 1 : 2}` : undefined
}

/** A sum or an average. Infinities of both signs give NaN, which a field holds as NULL. */
export function summed(context: Context, summary: 'SUM' | 'AVG', { finite, sign }: Terms): Sql {
  return sql`CASE ${context.dialect.agreement(sign)} WHEN 0 THEN ${summary}(${finite})
    WHEN 1 THEN ${LARGEST} WHEN 2 THEN -${LARGEST} END`
}
