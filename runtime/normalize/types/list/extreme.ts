import type { Origin } from '../../../ir/error.js'
import type { Filter, Literal } from '../../../ir/filter.js'
import { constant, FALSE, negate, TRUE } from '../../../ir/filters/logic.js'
import { either, just, known, plain, THROWS, unlessFails } from '../../cases/cases.js'
import { typeOf } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation, List, Operand } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { simplify } from '../../simplify/simplify.js'
import { asNumeric } from '../number/convert.js'
import { filtered, mapped } from './list.js'

export type Extreme = 'min' | 'max'

/** `Math.max(...list)` or `Math.min(...list)`. */
export function extremeNumber(which: Extreme, list: List, origin?: Origin): Evaluation {
  const asNumber = (item: Operand): Evaluation =>
    asNumeric(item, origin, (it) => (typeOf(it) === 'bigint' ? THROWS : just(it)))
  const numbers = mapped(list, asNumber)
  const has = (value: number): Filter =>
    simplify(
      numbers.some((item) => constant(item.kind === 'known' && Object.is(item.value, value))),
    )
  const winner = which === 'max' ? Infinity : -Infinity
  const finite = filtered(numbers, (item) => constant(typeOf(item)))
  const ofFinite = extremeOf(which, finite, known(-winner), origin)
  const result = either(has(NaN), known(NaN), either(has(winner), known(winner), ofFinite))
  const fails = simplify(list.some((item) => asNumber(item).fails))
  return unlessFails(fails, result)
}

/**
 * The largest or smallest of a list of finite numbers, or of bigints. A bound on it is a search:
 *
 *     Math.max(...views) > 5   becomes   views.some((n) => n > 5)
 */
export function extremeOf(
  which: Extreme,
  list: List,
  ifEmpty: Evaluation,
  origin: Origin | undefined,
): Evaluation {
  const isFilled = list.some(() => TRUE)
  if (isFilled === FALSE) return ifEmpty
  const source = list.sum((item) => [{ when: TRUE, operand: item }], which)
  if (source.kind === 'refused') return just(source)
  const type = source.type as 'number' | 'bigint'
  const exceeds = (operator: 'gt' | 'gte', literal: Literal): Filter => {
    const value = typeof literal === 'object' ? +literal : literal
    const passes = (item: Operand): Filter =>
      compare(operator === 'gt' ? '>' : '>=', item, plain(value), origin)
    return which === 'max' ? list.some(passes) : negate(list.some((item) => negate(passes(item))))
  }
  // A bigint that is computed may lie beyond the range in which a boundary is searched.
  const isBounded =
    type === 'number' || (source.kind === 'aggregate' && source.value?.kind === 'column')
  const monotone = isBounded ? { source, exceeds } : undefined
  const value: DatabaseValue = { kind: 'database', type, scalar: source, monotone }
  return either(isFilled, just(value), ifEmpty)
}
