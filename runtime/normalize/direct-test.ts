import type { TermOf } from '../expand/condition.js'
import { applyBinary } from '../expand/operators.js'
import type { ComparisonOperator } from '../tree/tree.js'
import { COMPARISONS } from './compare-stored.js'
import { canHoldText, domainOf } from './domain.js'
import { readField } from './field.js'
import type { Filter, Literal } from './filter.js'
import { lookUp, type Scope } from './scope.js'

/**
 * The commonest test, a column of the row against a value that it can hold, without going through
 * its cases. It gives what the general path gives after tidying.
 */
export function directTest(
  { operator, left, right, origin }: TermOf<'binary'>,
  scope: Scope,
): Filter | undefined {
  const comparison = COMPARISONS[operator as ComparisonOperator]
  if (!comparison || right.kind !== 'value' || left.kind !== 'get' || left.of.kind !== 'variable')
    return undefined
  const entity = lookUp(scope, left.of)
  if (entity.kind !== 'entity' || entity.via || !entity.model.fields.has(left.name))
    return undefined
  const datum = readField(scope.job, entity, left.name).outcomes.at(-1)?.datum
  if (datum?.kind !== 'stored' || datum.scalar.kind !== 'column') return undefined
  const { scalar: column, type } = datum
  const { value } = right
  const isEquality = comparison === 'eq' || comparison === 'ne'
  const fits =
    typeof value === 'string'
      ? (type === 'string' || (type === 'enum' && isEquality && column.states > 3n)) &&
        canHoldText(column, value)
      : typeof value === 'number'
        ? type === 'number' && !Object.is(value, -0) && domainOf(column).has(value)
        : value instanceof Date &&
          type === 'date' &&
          !isEquality &&
          !domainOf(column).finer &&
          domainOf(column).has(+value)
  if (!fits) return undefined
  const orNull = column.nullable && (applyBinary(operator, null, value) as boolean)
  return {
    kind: 'compare',
    left: column,
    operator: comparison,
    right: { kind: 'value', type, value: value as Literal },
    orNull,
    origin,
  }
}
