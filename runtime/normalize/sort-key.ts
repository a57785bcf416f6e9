import { chargeForOutput, metered } from '../ir/budget.js'
import type { Condition } from '../ir/condition.js'
import type { Filter, Scalar } from '../ir/filter.js'
import { all, any, FALSE, refusal } from '../ir/filters/logic.js'
import { checkSize } from '../ir/filters/parts.js'
import { NULL, stateTest } from '../ir/filters/states.js'
import type { Model } from '../ir/model.js'
import { isDate, isDecimal } from '../ir/values.js'
import { plainDigits } from '../schema/native/decimals.js'
import { andThen, eachValue, just, known, plain } from './cases/cases.js'
import type { Options } from './cases/context.js'
import { asOneScalar, toNumeric } from './cases/database-value.js'
import { typeOf } from './cases/inspect.js'
import type { Case, DatabaseValue, Evaluation, Operand } from './cases/operand.js'
import { dateIn } from './compare/same-type.js'
import { resolvePicks, resolvePicksIn } from './picks/picks.js'
import { simplify, simplifyOrRefuse } from './simplify/simplify.js'
import { evaluate } from './terms/evaluate.js'
import { rootScope, type Scope } from './terms/scope.js'

interface SortKey {
  readonly value: Scalar
  readonly nullWhen: Filter
}

/** A key to sort by. It is null where the function gives null, undefined, NaN or an invalid date, or throws. */
export function normalizeKey(condition: Condition, model: Model, options?: Options): SortKey {
  return metered(condition, () => {
    const scope = rootScope(condition, model, options)
    let key = keyOf(condition, scope)
    if (scope.context.picksRows)
      key = { value: resolvePicksIn(key.value), nullWhen: resolvePicks(key.nullWhen, 'none') }
    chargeForOutput(key.value)
    chargeForOutput(key.nullWhen)
    return key
  })
}

function keyOf(condition: Condition, scope: Scope): SortKey {
  const { cases, fails } = evaluate(condition.body, scope)
  const nulls = cases.filter(({ operand }) => sortsAsNull(operand))
  const nullWhen = simplifyOrRefuse(any([fails, ...nulls.map(({ when }) => when)]))
  let present: readonly Case[] = cases.filter(
    ({ when, operand }) => !sortsAsNull(operand) && simplify(when) !== FALSE,
  )
  if (present.length > 1) present = andThen({ cases: present, fails: nullWhen }, asPrimitive).cases
  present = present.map(asHeld)
  const type = present[0] && typeOf(present[0].operand)
  if (!type || present.some(({ operand }) => typeOf(operand) !== type)) {
    const problem = 'A sort key must be a number, text, date or boolean, of one type for all rows.'
    const hint = 'Return one column, or give a list of keys.'
    throw refusal(condition.body.origin, problem, hint).error()
  }
  const value = asOneScalar(present, type)
  if (value.kind === 'refused') throw value.error()
  checkSize(value)
  // A column that is null for all of those rows needs no test beside it.
  const column = dateIn(value) ?? value
  const isPlainColumn =
    column.kind === 'column' &&
    !column.path &&
    !column.row.pick &&
    simplify(all([stateTest(column, ~NULL), nullWhen])) === FALSE
  return isPlainColumn ? { value: column, nullWhen: FALSE } : { value, nullWhen }
}

export function sortsAsNull(operand: Operand): boolean {
  if (operand.kind !== 'known') return false
  const { value } = operand
  return value == null || Number.isNaN(isDate(value) ? +value : value)
}

/** Dates of different sources meet as times, and enums and booleans as their values. */
function asPrimitive(operand: Operand): Evaluation {
  if (typeOf(operand) !== 'date') return eachValue(operand) ?? just(operand)
  if (operand.kind === 'known') return known(Number(operand.value))
  return just(toNumeric(operand as DatabaseValue) as DatabaseValue)
}

/** A known value as the database can hold it. The largest double sorts where an infinity would. */
function asHeld({ when, operand }: Case): Case {
  const value = operand.kind === 'known' && operand.value
  const digits = isDecimal(value) && plainDigits(value.toFixed())
  if (digits) {
    const scalar = { kind: 'value', type: 'decimal', value: digits } as const
    return { when, operand: { kind: 'database', type: 'decimal', scalar } }
  }
  if (value !== Infinity && value !== -Infinity) return { when, operand }
  return { when, operand: plain(Math.sign(value) * Number.MAX_VALUE) }
}
