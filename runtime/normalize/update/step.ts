import type { Origin } from '../../ir/error.js'
import type { Operation } from '../../ir/filter.js'
import { all, any } from '../../ir/filters/logic.js'
import type { Step, StoredField } from '../../ir/update.js'
import { rangeOf, skipsNumbers } from '../../schema/capacity.js'
import { nativeTypeOf } from '../../schema/native/native.js'
import { isNullish } from '../cases/inspect.js'
import type { Case } from '../cases/operand.js'
import { compareNumber } from '../compare/same-type.js'
import { simplify } from '../simplify/simplify.js'
import { isColumnOf } from './outcome.js'

const OPERATORS: Partial<Record<Operation, Step['operator']>> = {
  add: 'increment',
  subtract: 'decrement',
  multiply: 'multiply',
  divide: 'divide',
}

/** The operator that does to a column what these cases do, for a result that the column can hold. */
export function stepOf(
  field: StoredField,
  cases: readonly Case[],
  origin: Origin | undefined,
): Step | undefined {
  if (field.kind !== 'scalar' || field.list || !/Int|Float/.test(field.type)) return undefined
  const { domain, quirk, limits } = nativeTypeOf(field)
  // These round, or have gaps in their range.
  if (quirk || limits || domain!.scale !== undefined || skipsNumbers(field)) return undefined

  // In JavaScript null + 1 is 1, so the function must itself leave null alone.
  const keepsNull = ({ when, operand }: Case): boolean => {
    const rows = simplify(when)
    return (
      isNullish(operand) && rows.kind === 'null' && !rows.negated && isColumnOf(field, rows.column)
    )
  }
  const [only, ...others] = cases.filter((each) => !keepsNull(each))
  if (others.length > 0 || cases.length !== (field.optional ? 2 : 1)) return undefined
  const result = only?.operand
  if (result?.kind !== 'database' || result.scalar.kind !== 'computed') return undefined

  const { operation, args } = result.scalar
  const operator = OPERATORS[operation]
  // The databases divide integers in ways of their own.
  if (!operator || (operator === 'divide' && field.type !== 'Float')) return undefined
  const commutes = operator === 'increment' || operator === 'multiply'
  const [column, amount] = commutes && args[0]!.kind === 'value' ? args.toReversed() : args
  if (!isColumnOf(field, column!) || amount?.kind !== 'value') return undefined
  const by = amount.value as number | bigint
  // PostgreSQL gives the amount the column's type.
  if (!domain!.has(by) && !(domain!.min === 0n && field.provider === 'mysql' && domain!.has(-by)))
    return undefined

  const [min, max] = rangeOf<number | bigint>(field)
  const beyond = [compareNumber(result, '<', min, origin), compareNumber(result, '>', max, origin)]
  return { operator, by, overflows: simplify(all([only!.when, any(beyond)])) }
}
