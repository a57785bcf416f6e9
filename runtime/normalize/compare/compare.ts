import { applyBinary, isEquality } from '../../ir/operators.js'
import { isDate, isDecimal, isObject, kept } from '../../ir/values.js'
import type { Origin } from '../../ir/error.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { compareNumber, compareScalars, compareText, COMPARISONS, mirrored } from './same-type.js'
import { canHoldText, domainOf } from '../../schema/domain.js'
import type { Filter, Literal, Refused, Scalar } from '../../ir/filter.js'
import { any, constant, FALSE, negate, refusal, TRUE } from '../../ir/logic.js'
import { toNumeric } from '../types/number/arithmetic.js'
import {
  eachValue,
  isNullish,
  typeOf,
  where,
  type Datum,
  type Known,
  type Stored,
} from '../cases/cases.js'
import { among, valuesOf } from '../../ir/states.js'

export function mixedTypes(origin: Origin | undefined): Refused {
  return refusal(
    origin,
    'JavaScript would convert between types here, in a way that the database cannot.',
    "Use values of one type. For a Json value, test it first: typeof x === 'number' && x > 5.",
    'mixed-types',
  )
}

export function isGuessed(datum: Datum): boolean {
  if (datum.kind === 'stored') return datum.guessed === true
  const holder = datum.kind === 'list' ? datum.holder : datum
  return holder?.kind === 'dynamic' && holder.keys !== undefined
}

export function isDecimalDatum(datum: Datum): boolean {
  return datum.kind === 'known' ? isDecimal(datum.value) : typeOf(datum) === 'decimal'
}

function isObjectDatum(datum: Datum): boolean {
  if (datum.kind === 'known') return isObject(datum.value)
  return datum.kind !== 'stored' || /date|decimal|bytes/.test(datum.type)
}

function identity(a: Datum, b: Datum, origin: Origin | undefined): Refused {
  const hint = [a, b].some(isDecimalDatum)
    ? 'Use equals(), gt() or lt() on the Decimal.'
    : [a, b].some((side) => typeOf(side) === 'date')
      ? 'Compare the times: a.getTime() === b.getTime().'
      : 'Compare a field of each, such as the id.'
  const problem = 'JavaScript does not compare these objects by their value.'
  return refusal(origin, problem, hint, 'identity-comparison')
}

/** The rows for which `a operator b` holds, after the conversions that JavaScript would make. */
export function compare(operator: ComparisonOperator, a: Datum, b: Datum, origin?: Origin): Filter {
  if (operator === '!==' || operator === '!=') {
    return negate(compare(operator === '!==' ? '===' : '==', a, b, origin))
  }
  const equality = isEquality(operator)
  if (a.kind === 'known') {
    if (b.kind !== 'known') return compare(mirrored(operator), b, a, origin)
    if (equality && isObject(a.value) && isObject(b.value)) return identity(a, b, origin)
    return constant(applyBinary(operator, a.value, b.value))
  }
  if (equality && isNullish(b)) return FALSE
  if (a.kind === 'opaque') return a.why
  if (b.kind === 'opaque') return b.why

  const guessed = isGuessed(a) || isGuessed(b)
  if (equality && (isObjectDatum(a) || isObjectDatum(b))) {
    const bothObjects = isObjectDatum(a) && isObjectDatum(b)
    if (guessed && !(bothObjects && b.kind === 'known')) return FALSE
    if (bothObjects || isDecimalDatum(a) || isDecimalDatum(b)) return identity(a, b, origin)
    return operator === '===' ? FALSE : mixedTypes(origin)
  }
  if (a.kind !== 'stored' || (b.kind !== 'stored' && b.kind !== 'known')) {
    return guessed ? FALSE : mixedTypes(origin)
  }
  return comparePrimitives(operator, a, b, origin)
}

function comparePrimitives(
  operator: ComparisonOperator,
  a: Stored,
  b: Stored | Known,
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
  const byValue = isEquality(operator) && sameType && (b.kind === 'stored' || a.type === 'enum')
  const [valuesA, valuesB] = [eachValue(a), eachValue(b)]
  if (valuesA && (!byValue || a.type === 'boolean' || (b.kind === 'stored' && !isSameEnum(a, b)))) {
    return where(valuesA, (value) => compare(operator, value, b, origin))
  }
  if (valuesB && !valuesA) return where(valuesB, (value) => compare(operator, a, value, origin))

  if (typeA === 'string' || (typeB === 'string' && b.kind === 'stored')) {
    if (b.kind === 'known' && !sameType) {
      return guessed || b.value === undefined || Number.isNaN(b.value) ? FALSE : mixedTypes(origin)
    }
    if (!sameType) return mixedTypes(origin)
    return b.kind === 'known'
      ? compareText(a, operator, b.value as string, origin)
      : compareScalars(a.scalar, COMPARISONS[operator], b.scalar, origin)
  }
  return compareAsNumbers(operator, a, b, origin)
}

function compareAsNumbers(
  operator: ComparisonOperator,
  a: Stored,
  b: Stored | Known,
  origin: Origin | undefined,
): Filter {
  const typeB = typeOf(b)
  // A Decimal turns into its text, so beside other text it is ordered like text.
  if ((isDecimalDatum(a) && (isDecimalDatum(b) || typeB === 'string')) || a.type === 'bytes') {
    return identity(a, b, origin)
  }
  const left = toNumeric(a)
  if (b.kind === 'stored') {
    const right = toNumeric(b)
    if (!left || !right) return mixedTypes(origin)
    return compareScalars(left.scalar, COMPARISONS[operator], right.scalar, origin)
  }
  if (!left || (left.type === 'bigint' && (typeB === 'string' || isDecimalDatum(b)))) {
    return mixedTypes(origin)
  }
  return compareNumber(
    left,
    operator,
    typeB === 'bigint' ? (b.value as bigint) : Number(b.value),
    origin,
  )
}

function isSameEnum(a: Stored, b: Stored): boolean {
  const [valuesA, valuesB] = [a, b].map(
    ({ scalar }) => scalar.kind === 'column' && valuesOf(scalar),
  )
  return `${valuesA}` === `${valuesB}`
}

/** The rows for which `values.includes(datum)` holds. */
export function isAmong(datum: Datum, values: readonly unknown[], origin?: Origin): Filter {
  if (datum.kind === 'known') {
    const byIdentity = isObject(datum.value) && values.some(isDate)
    return byIdentity ? identity(datum, datum, origin) : constant(values.includes(datum.value))
  }
  const column =
    datum.kind === 'stored' && datum.scalar.kind === 'column' ? datum.scalar : undefined
  if (
    !column ||
    !/number|bigint|string|enum/.test(column.type) ||
    (datum as Stored).type !== column.type
  ) {
    return any(values.map((value) => compare('===', datum, { kind: 'known', value }, origin)))
  }
  const domain = /number|bigint/.test(column.type) && domainOf(column)
  const fits = (value: unknown): boolean =>
    domain
      ? typeof value === column.type && domain.has(value as number)
      : typeof value === 'string' && canHoldText(column, value)
  return among(column, distinct(kept(values, fits) as Literal[]), origin)
}

/** Past this size a Set is several times as slow for each value, and a repeat does no harm. */
const MAX_DISTINCT = 4000

function distinct(values: Literal[]): Literal[] {
  const seen = new Set<Literal>()
  for (const value of values) if (seen.add(value).size > MAX_DISTINCT) return values
  return [...seen]
}

export function truthy(datum: Datum, origin?: Origin): Filter {
  switch (datum.kind) {
    case 'known':
      return constant(datum.value)
    case 'refused':
      return datum
    case 'opaque':
      return datum.truthy
    case 'stored': {
      const { type } = datum
      if (type === 'boolean') return among(datum.scalar as Scalar, [true], origin)
      const falsy = type === 'number' ? 0 : type === 'bigint' ? 0n : type === 'string' ? '' : null
      return compare('!==', datum, { kind: 'known', value: falsy }, origin)
    }
    default:
      return TRUE
  }
}
