import { derived, fact, holding } from '../../cache/hooks.js'
import { chargeFor } from '../../ir/budget.js'
import type { Term, TermOf } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import type { Column, Filter, Literal, Value } from '../../ir/filter.js'
import { applyBinary } from '../../ir/operators.js'
import type { BinaryOperator, ComparisonOperator } from '../../ir/tree.js'
import { canHoldText, domainOf } from '../../schema/domain.js'
import { isJson } from '../../schema/relations.js'
import type { Context } from '../cases/context.js'
import type { Operand } from '../cases/operand.js'
import type { MakeLiteral } from '../compare/captured.js'
import { COMPARISONS } from '../compare/same-type.js'
import { readField } from '../types/row/field.js'
import { lookUp, type Scope } from './scope.js'

// A short cut for the commonest test: a row's own column against a value that the column can hold,
// such as `u.age >= min`. It gives what the general path gives after simplifying, or nothing.

export function directTest(term: Term, scope: Scope): Filter | undefined {
  const isBinary = term.kind === 'binary'
  const read = isBinary ? term.left : term
  if (read.kind !== 'get' || read.of.kind !== 'variable' || read.ifField) return undefined
  if (isBinary && term.right.kind !== 'value') return undefined
  const column = ownColumn(scope.context, lookUp(scope, read.of), read.name)
  if (!column) return undefined
  if (isBinary) return testOf(column, term.operator, term.right as TermOf<'value'>, term.origin)
  return column.type === 'boolean' ? testOf(column, '===', { value: true }, term.origin) : undefined
}

function ownColumn(context: Context, row: Operand, name: string): Column | undefined {
  if (row.kind !== 'entity' || row.via) return undefined
  const field = row.model.fields.get(name)
  if (!field || field.list || isJson(field)) return undefined
  const operand = readField(context, row, name).cases.at(-1)?.operand
  return operand?.kind === 'database' && operand.scalar.kind === 'column'
    ? operand.scalar
    : undefined
}

function testOf(
  left: Column,
  source: BinaryOperator,
  given: { readonly value: unknown },
  origin: Origin | undefined,
): Filter | undefined {
  const operator = COMPARISONS[source as ComparisonOperator]
  if (!operator) return undefined
  const isEquality = operator === 'eq' || operator === 'ne'
  // The values of an enum or a boolean are states, which simplifying has to see.
  const isState = left.type === 'enum' || left.type === 'boolean'
  const value = (isState ? fact : derived)(given, literalMaker(left, isEquality))
  if (value === undefined) {
    const isNullTest = isEquality && left.nullable && fact(given, isNull)
    return isNullTest ? { kind: 'null', column: left, negated: operator === 'ne' } : undefined
  }
  const orNull = left.nullable && (isEquality ? operator === 'ne' : fact(given, nullPasses(source)))
  const right = holding({ kind: 'value', type: left.type, value } as Value, { value })
  return { kind: 'compare', left, operator, right, orNull, origin }
}

function isNull(value: unknown): boolean {
  return value === null
}

function nullPasses(operator: BinaryOperator): (value: unknown) => boolean {
  return (value) => applyBinary(operator, null, value) as boolean
}

function literalMaker(column: Column, isEquality: boolean): MakeLiteral {
  const fits = fitterOf(column, isEquality)
  return (value) => {
    chargeFor(value)
    if (!fits(value)) return undefined
    return typeof value === 'object' ? new Date(value as Date) : (value as Literal)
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
