import { charge } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type { Filter, Refused, Scalar } from '../../ir/filter.js'
import { constant, FALSE, negate, refusal, TRUE } from '../../ir/filters/logic.js'
import { among, valuesOf } from '../../ir/filters/states.js'
import { applyBinary, isEquality } from '../../ir/operators.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { isObject } from '../../ir/values.js'
import { eachValue, plain, rowsWhere } from '../cases/cases.js'
import { toNumeric } from '../cases/database-value.js'
import { isDecimalOperand, isGuessed, isNullish, typeOf } from '../cases/inspect.js'
import type { DatabaseValue, KnownValue, Operand } from '../cases/operand.js'
import { compareNumber, compareScalars, compareText, COMPARISONS, mirrored } from './same-type.js'

export function mixedTypes(origin: Origin | undefined): Refused {
  return refusal(
    origin,
    'JavaScript would convert between types here, in a way that the database cannot.',
    "Use values of one type. For a Json value, test it first: typeof x === 'number' && x > 5.",
    'mixed-types',
  )
}

function isObjectOperand(operand: Operand): boolean {
  if (operand.kind === 'known') return isObject(operand.value)
  return operand.kind !== 'database' || /date|decimal|bytes/.test(operand.type)
}

export function comparedByIdentity(a: Operand, b: Operand, origin: Origin | undefined): Refused {
  const hint = [a, b].some(isDecimalOperand)
    ? 'Use equals(), gt() or lt() on the Decimal.'
    : [a, b].some((side) => typeOf(side) === 'date')
      ? 'Compare the times: a.getTime() === b.getTime().'
      : 'Compare a field of each, such as the id.'
  const problem = 'JavaScript does not compare these objects by their value.'
  return refusal(origin, problem, hint, 'identity-comparison')
}

/** The rows for which `a operator b` holds, after the conversions that JavaScript would make. */
export function compare(
  operator: ComparisonOperator,
  a: Operand,
  b: Operand,
  origin?: Origin,
): Filter {
  charge(3)
  if (operator === '!==' || operator === '!=') {
    return negate(compare(operator === '!==' ? '===' : '==', a, b, origin))
  }
  const isNumber = a.kind === 'database' && a.type === 'number' && !a.guessed
  if (isNumber && b.kind === 'known' && typeof b.value === 'number') {
    return compareNumber(a, operator, b.value, origin)
  }
  const equality = isEquality(operator)
  if (a.kind === 'known') {
    if (b.kind !== 'known') return compare(mirrored(operator), b, a, origin)
    if (equality && isObject(a.value) && isObject(b.value)) return comparedByIdentity(a, b, origin)
    return constant(applyBinary(operator, a.value, b.value))
  }
  if (equality && isNullish(b)) return FALSE
  if (a.kind === 'opaque') return a.why
  if (b.kind === 'opaque') return b.why

  const guessed = isGuessed(a) || isGuessed(b)
  if (equality && (isObjectOperand(a) || isObjectOperand(b))) {
    const bothObjects = isObjectOperand(a) && isObjectOperand(b)
    if (guessed && !(bothObjects && b.kind === 'known')) return FALSE
    if (bothObjects || isDecimalOperand(a) || isDecimalOperand(b))
      return comparedByIdentity(a, b, origin)
    return operator === '===' ? FALSE : mixedTypes(origin)
  }
  if (a.kind !== 'database' || (b.kind !== 'database' && b.kind !== 'known')) {
    return guessed ? FALSE : mixedTypes(origin)
  }
  return comparePrimitives(operator, a, b, origin)
}

function comparePrimitives(
  operator: ComparisonOperator,
  a: DatabaseValue,
  b: DatabaseValue | KnownValue,
  origin: Origin | undefined,
): Filter {
  const guessed = isGuessed(a) || isGuessed(b)
  const [typeA, typeB] = [a, b].map((side) => typeOf(side)?.replace('enum', 'string'))
  const sameType = typeA === (typeB ?? (b.kind === 'known' && typeof b.value))
  // A field that is taken to be a number or a date may be either beside a known one.
  const isTime =
    isGuessed(a) !== isGuessed(b) && /^(number,date|date,number)$/.test(`${typeA},${typeB}`)
  if (!sameType && (operator === '===' || (guessed && !isTime && !isNullish(b)))) return FALSE

  // An enum stays a column where the database can test it for equality. Otherwise JavaScript runs.
  const byValue = isEquality(operator) && sameType && (b.kind === 'database' || a.type === 'enum')
  const [valuesA, valuesB] = [eachValue(a), eachValue(b)]
  if (
    valuesA &&
    (!byValue || a.type === 'boolean' || (b.kind === 'database' && !isSameEnum(a, b)))
  ) {
    return rowsWhere(valuesA, (value) => compare(operator, value, b, origin))
  }
  if (valuesB && !valuesA) return rowsWhere(valuesB, (value) => compare(operator, a, value, origin))

  if (typeA === 'string' || (typeB === 'string' && b.kind === 'database')) {
    if (b.kind === 'known' && !sameType) {
      return guessed || b.value === undefined || Number.isNaN(b.value) ? FALSE : mixedTypes(origin)
    }
    if (!sameType) return mixedTypes(origin)
    if (b.kind === 'database' && a.day && b.day && isEquality(operator))
      return compare(operator, a.day.number, b.day.number, origin)
    return b.kind === 'known'
      ? compareText(a, operator, b.value as string, origin)
      : compareScalars(a.scalar, COMPARISONS[operator], b.scalar, origin)
  }
  return compareAsNumbers(operator, a, b, origin)
}

function compareAsNumbers(
  operator: ComparisonOperator,
  a: DatabaseValue,
  b: DatabaseValue | KnownValue,
  origin: Origin | undefined,
): Filter {
  const typeB = typeOf(b)
  // A Decimal turns into its text, so beside other text it is ordered like text.
  if ((isDecimalOperand(a) && (isDecimalOperand(b) || typeB === 'string')) || a.type === 'bytes') {
    return comparedByIdentity(a, b, origin)
  }
  const left = toNumeric(a)
  if (b.kind === 'database') {
    const right = toNumeric(b)
    if (!left || !right) return mixedTypes(origin)
    return compareScalars(left.scalar, COMPARISONS[operator], right.scalar, origin)
  }
  if (!left || (left.type === 'bigint' && (typeB === 'string' || isDecimalOperand(b)))) {
    return mixedTypes(origin)
  }
  const goal = typeB === 'bigint' ? (b.value as bigint) : Number(b.value)
  return compareNumber(left, operator, goal, origin)
}

function isSameEnum(a: DatabaseValue, b: DatabaseValue): boolean {
  const [valuesA, valuesB] = [a, b].map(
    ({ scalar }) => scalar.kind === 'column' && valuesOf(scalar),
  )
  return `${valuesA}` === `${valuesB}`
}

/** The rows for which an operand is truthy. */
export function truthy(operand: Operand, origin?: Origin): Filter {
  switch (operand.kind) {
    case 'known':
      return constant(operand.value)
    case 'refused':
      return operand
    case 'opaque':
      return operand.truthy
    case 'database': {
      const { type } = operand
      if (type === 'boolean') return among(operand.scalar as Scalar, [true], origin)
      const falsy = type === 'number' ? 0 : type === 'bigint' ? 0n : type === 'string' ? '' : null
      return compare('!==', operand, plain(falsy), origin)
    }
    default:
      return TRUE
  }
}
