import { chargeFor } from '../../ir/budget.js'
import type { Term } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import type { Column, Filter, Literal } from '../../ir/filter.js'
import { applyBinary } from '../../ir/operators.js'
import type { BinaryOperator, ComparisonOperator } from '../../ir/tree.js'
import { canHoldText, domainOf } from '../../schema/domain.js'
import type { Context } from '../cases/context.js'
import type { Operand } from '../cases/operand.js'
import { COMPARISONS } from '../compare/same-type.js'
import { lookUp, type Scope } from './scope.js'
import { readField } from '../types/row/field.js'
import { varying } from '../cases/planning.js'

// The commonest tests, of a row's own column against a value that it can hold, without going through
// their cases. They give what the general path gives after simplifying, or nothing.

export function directTest(term: Term, scope: Scope): Filter | undefined {
  const isBinary = term.kind === 'binary'
  const read = isBinary ? term.left : term
  if (read.kind !== 'get' || read.of.kind !== 'variable' || read.ifField) return undefined
  if (isBinary && term.right.kind !== 'value') return undefined
  const column = ownColumn(scope.context, lookUp(scope, read.of), read.name)
  if (!column) return undefined
  if (!isBinary) return truthTest(column, term.origin)
  const test = testOf(column, term.operator, term.origin)
  return test && varying(test, term.right as Given)
}

function ownColumn(context: Context, row: Operand, name: string): Column | undefined {
  if (row.kind !== 'entity' || row.via) return undefined
  const field = row.model.fields.get(name)
  if (!field || field.list || (field.kind === 'scalar' && field.type === 'Json')) return undefined
  const operand = readField(context, row, name).cases.at(-1)?.operand
  return operand?.kind === 'database' && operand.scalar.kind === 'column'
    ? operand.scalar
    : undefined
}

function truthTest(column: Column, origin: Origin | undefined): Filter | undefined {
  return column.type === 'boolean' ? testOf(column, '===', origin)?.({ value: true }) : undefined
}

interface Given {
  readonly value: unknown
}

type Tester = (given: Given) => Filter | undefined

/** Makes the tests `column operator value`, with all that does not depend on the value done once. */
function testOf(
  left: Column,
  source: BinaryOperator,
  origin: Origin | undefined,
): Tester | undefined {
  const operator = COMPARISONS[source as ComparisonOperator]
  if (!operator) return undefined
  const isEquality = operator === 'eq' || operator === 'ne'
  const fits = fitterOf(left, isEquality)
  return ({ value }) => {
    if (value === null && isEquality && left.nullable) {
      return { kind: 'null', column: left, negated: operator === 'ne' }
    }
    chargeFor(value)
    if (!fits(value)) return undefined
    const orNull = left.nullable && (applyBinary(source, null, value) as boolean)
    const literal = typeof value === 'object' ? new Date(value as Date) : (value as Literal)
    const right = { kind: 'value', type: left.type as 'number', value: literal } as const
    return { kind: 'compare', left, operator, right, orNull, origin }
  }
}

function fitterOf(column: Column, isEquality: boolean): (value: unknown) => boolean {
  const { type } = column
  if (type === 'boolean') return (value) => isEquality && typeof value === 'boolean'
  if (type === 'string' || (type === 'enum' && isEquality)) {
    return (value) => typeof value === 'string' && canHoldText(column, value)
  }
  const { has, finer } = domainOf(column)
  if (type === 'number')
    return (value) => typeof value === 'number' && !Object.is(value, -0) && has(value)
  return (value) => type === 'date' && !isEquality && !finer && value instanceof Date && has(+value)
}
