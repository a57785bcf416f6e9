import type { Term, Variable } from '../../ir/condition.js'
import type { Filter } from '../../ir/filter.js'
import { constant, junction, negate } from '../../ir/filters/logic.js'
import type { BinaryOperator } from '../../ir/tree.js'
import type { FieldType } from '../../normalize/field-type.js'
import { normalize } from '../../normalize/normalize.js'
import { simplify } from '../../normalize/simplify/simplify.js'
import { columnAt, invalid, type Reading, type VirtualColumn } from './field.js'
import type { ValueTest } from './operators.js'

/**
 * The rows for which SQL would find the tests of a column true, or with `side` false, those for
 * which it would find them false. A comparison with null is neither.
 */
export function rowsGiving(
  settings: Reading,
  column: VirtualColumn,
  tests: readonly ValueTest[],
  side: boolean,
): Filter {
  const { condition, model, type } = column
  const { origin } = condition.body
  const item: Variable = { kind: 'variable', name: 'value' }
  const { join, isPresent, holds } = termsAt(origin)
  const rowsWith = (terms: Term[]): Filter => {
    if (type === 'null') return constant(false)
    const body = join('&&', [isPresent(type, item), ...terms])
    const of: Term = { kind: 'array', items: [condition.body] }
    const applied: Term = { kind: 'iterate', name: 'some', of, item, body, origin }
    return normalize({ ...condition, body: applied }, model, settings)
  }

  const parts: Filter[] = []
  const terms: Term[] = []
  for (const test of tests) {
    const { operator, value, column: name } = test
    const isWanted = side !== test.negated
    if (value === null) parts.push(isWanted ? negate(rowsWith([])) : rowsWith([]))
    else if (operator === 'in' && (value as unknown[]).length === 0) parts.push(constant(!isWanted))
    else if (type === 'null') parts.push(constant(false))
    else {
      if (name) requireSameType(column, columnAt(settings, model, [name]))
      const other: Term | undefined = name ? { kind: 'get', of: condition.row, name } : undefined
      const term = holds(type, item, test, other)
      const wanted: Term = isWanted ? term : { kind: 'unary', operator: '!', of: term, origin }
      terms.push(other ? join('&&', [isPresent(type, other), wanted]) : wanted)
    }
  }
  if (terms.length > 0) parts.push(rowsWith([join(side ? '&&' : '||', terms)]))
  return parts.length === 1 ? parts[0]! : simplify(junction(side ? 'and' : 'or', parts))
}

function requireSameType(own: VirtualColumn, other: VirtualColumn): void {
  if (own.type === other.type) return
  throw invalid(
    `${own.label} is a ${own.type}, and is compared with ${other.label}, which is a ${other.type}.`,
    'Compare them in a predicate.',
  )
}

const SIGNS: Record<string, BinaryOperator> = {
  equals: '===',
  lt: '<',
  lte: '<=',
  gt: '>',
  gte: '>=',
}

/** Writes tests as JavaScript would. A refusal then points at the field's own code. */
function termsAt(origin: Term['origin']) {
  const known = (value: unknown): Term => ({ kind: 'value', value })
  const call = (of: Term, name: string, ...args: Term[]): Term => {
    return { kind: 'method', of, name, args, origin }
  }
  const binary = (left: Term, operator: BinaryOperator, right: Term): Term => {
    return { kind: 'binary', operator, left, right, origin }
  }
  const join = (operator: '&&' | '||', terms: Term[]): Term =>
    terms.length === 0
      ? known(operator === '&&')
      : terms.reduce((left, right) => ({ kind: 'logical', operator, left, right, origin }))

  const isPresent = (type: FieldType, of: Term): Term => {
    // A field of any type may give NaN, as `null % null` does among bigints.
    const numbers = [of, ...(type === 'date' ? [call(of, 'getTime')] : [])].map((value): Term => {
      const isNaN: Term = { kind: 'builtin', name: 'Number.isNaN', args: [value], origin }
      return { kind: 'unary', operator: '!', of: isNaN, origin }
    })
    return join('&&', [binary(of, '!=', known(null)), ...numbers])
  }

  const holds = (type: FieldType, item: Term, test: ValueTest, other: Term | undefined): Term => {
    const { operator, value, insensitive } = test
    const plain = (of: Term): Term =>
      type === 'date' ? call(of, 'getTime') : insensitive ? call(of, 'toLowerCase') : of
    const folded = (given: unknown): unknown => (insensitive ? `${given}`.toLowerCase() : given)
    const left = plain(item)
    const each = (name: string): Term[] =>
      (value as unknown[]).map((given) => call(left, name, known(given)))
    switch (operator) {
      case 'in':
        if (type === 'decimal') return join('||', each('equals'))
        return { kind: 'among', of: left, values: (value as unknown[]).map(folded), origin }
      case 'hasSome':
      case 'hasEvery':
        return join(operator === 'hasSome' ? '||' : '&&', each('includes'))
      case 'isEmpty':
        return binary({ kind: 'get', of: left, name: 'length' }, value ? '===' : '>', known(0))
    }
    const right = other ? plain(other) : known(folded(value))
    const sign = type !== 'decimal' && SIGNS[operator]
    if (sign) return binary(left, sign, right)
    return call(left, /^(has|contains)$/.test(operator) ? 'includes' : operator, right)
  }
  return { join, isPresent, holds }
}
