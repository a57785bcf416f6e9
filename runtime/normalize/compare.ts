import { applyBinary, isEquality } from '../expand/operators.js'
import { isDate, isDecimal, isObject } from '../expand/values.js'
import type { Origin } from '../tree/error.js'
import type { ComparisonOperator } from '../tree/tree.js'
import { canHoldText, domainOf } from './domain.js'
import type { Comparison, Filter, Literal, Refused, Scalar } from './filter.js'
import { all, any, constant, FALSE, negate, refusal, TRUE } from './logic.js'
import { toNumeric } from './number.js'
import { eachValue, isNullish, typeOf, where, type Datum, type Stored } from './outcome.js'
import { compareWith, solve } from './solve.js'
import { among, valuesOf } from './states.js'

export const COMPARISONS: Record<ComparisonOperator, Comparison> = {
  '===': 'eq',
  '==': 'eq',
  '!==': 'ne',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'lte',
  '>': 'gt',
  '>=': 'gte',
}

export function mirrored(operator: ComparisonOperator): ComparisonOperator {
  return operator.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<')) as ComparisonOperator
}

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

function isDecimalDatum(datum: Datum): boolean {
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

/** The rows for which `a operator b` holds. */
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
  if (a.kind === 'opaque' || b.kind === 'opaque')
    return a.kind === 'opaque' ? a.why : (b as typeof a & { why: Refused }).why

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

  const [typeA, typeB] = [a, b].map((side) => typeOf(side)?.replace('enum', 'string'))
  const sameType = typeA === (typeB ?? (b.kind === 'known' && typeof b.value))
  // A field that is taken to be a number or a date may be either beside a known one.
  const isTime =
    isGuessed(a) !== isGuessed(b) && /^(number,date|date,number)$/.test(`${typeA},${typeB}`)
  if (!sameType && (operator === '===' || (guessed && !isTime && !isNullish(b)))) return FALSE
  const byValue = equality && sameType && (b.kind === 'stored' || a.type === 'enum')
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
  // A Decimal turns into its text, so beside other text it is ordered like text.
  if ((isDecimalDatum(a) && (isDecimalDatum(b) || typeB === 'string')) || typeA === 'bytes') {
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

export function compareScalars(
  left: Scalar | Refused,
  operator: Comparison,
  right: Scalar | Refused,
  origin: Origin | undefined,
): Filter {
  if (left.kind === 'refused' || right.kind === 'refused') {
    return left.kind === 'refused' ? left : (right as Refused)
  }
  const [dateA, dateB] = [dateIn(left), dateIn(right)]
  if (dateA && dateB) [left, right] = [dateA, dateB]
  return { kind: 'compare', left, operator, right, orNull: false, origin }
}

/** The date whose time a scalar is, where comparing the dates gives the same answer. */
function dateIn(scalar: Scalar): Scalar | undefined {
  const date =
    scalar.kind === 'computed' && scalar.operation === 'time' ? scalar.args[0] : undefined
  return date?.kind === 'column' && !domainOf(date).finer ? date : undefined
}

function order(a: unknown, b: unknown): number {
  return applyBinary('<', a, b) ? -1 : applyBinary('>', a, b) ? 1 : a == b ? 0 : NaN
}

function solveFor(
  datum: Stored,
  operator: Comparison,
  goal: unknown,
  origin?: Origin,
): Filter | undefined {
  const { curve } = datum
  if (!curve) return undefined
  const at = (literal: Literal): unknown => {
    const source = typeof literal === 'bigint' ? literal : Number(literal)
    return curve.at ? curve.at(source as never) : source
  }
  return solve(curve, operator, (literal) => order(at(literal), goal), origin)
}

function compareText(
  text: Stored,
  operator: ComparisonOperator,
  value: string,
  origin?: Origin,
): Filter {
  const comparison = COMPARISONS[operator]
  const solved = solveFor(text, comparison, value, origin)
  const { scalar } = text
  if (solved || scalar.kind === 'refused') return solved ?? (scalar as Refused)
  if (comparison === 'eq') {
    if (scalar.kind === 'column' && !canHoldText(scalar, value)) return FALSE
    if (!fitsCase(scalar, value)) return FALSE
    if (text.textOf) {
      const isBig = text.textOf.type === 'bigint'
      const isCanonical = /^(0|-?[1-9]\d*)$/.test(value)
      return isCanonical
        ? compareNumber(text.textOf, '===', isBig ? BigInt(value) : +value, origin)
        : FALSE
    }
  }
  return compareWith(scalar, comparison, value, origin)
}

/** Text in lower case neither equals nor contains a capital letter, and the other way round. */
export function fitsCase(scalar: Scalar, text: string): boolean {
  const operation = scalar.kind === 'computed' && scalar.operation
  if (operation === 'lower') return text === text.toLowerCase()
  return operation !== 'upper' || text === text.toUpperCase()
}

export function compareNumber(
  number: Stored,
  operator: ComparisonOperator,
  goal: number | bigint,
  origin?: Origin,
): Filter {
  if (Number.isNaN(goal)) return FALSE
  const comparison = COMPARISONS[operator]
  const { scalar, curve, position, byDay } = number
  const holdsAt = (value: number): boolean => applyBinary(operator, value, goal) as boolean
  if (position && goal <= (comparison === 'lt' || comparison === 'gte' ? 1 : 0)) {
    const [missing, first, later] = [-1, 0, 1].map((value) => constant(holdsAt(value)))
    if (first === later)
      return missing === first
        ? (first as Filter)
        : first === TRUE
          ? position.found
          : negate(position.found)
    return any([
      all([missing as Filter, negate(position.found)]),
      all([first as Filter, position.first]),
      all([later as Filter, position.found, negate(position.first)]),
    ])
  }
  const literal = curve && literalFor(curve, goal)
  if (literal !== undefined)
    return compareWith(curve?.source as Scalar, comparison, literal, origin)
  const solved = solveFor(number, comparison, goal, origin)
  if (solved) return solved
  if (goal === Infinity || goal === -Infinity) return constant(holdsAt(0))
  const type = typeof goal as 'number' | 'bigint'
  const filter = compareScalars(scalar, comparison, { kind: 'value', type, value: goal }, origin)
  if (!byDay) return filter
  const test = (time: number): boolean => holdsAt(byDay.at(time) as number)
  return { ...filter, daily: { column: byDay.column, test, negated: false } }
}

/** The goal as a literal for a plain column that can hold it. */
function literalFor(
  { source, at }: NonNullable<Stored['curve']>,
  goal: number | bigint,
): Literal | undefined {
  if (at || source.kind !== 'column') return undefined
  const domain = domainOf(source)
  if (domain.finer || !domain.has(goal)) return undefined
  return source.type === 'date' ? new Date(goal as number) : goal === 0 ? 0 : goal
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
  const fits = (value: unknown): value is Literal =>
    domain
      ? typeof value === column.type && domain.has(value as number)
      : typeof value === 'string' && canHoldText(column, value)
  return among(column, [...new Set(values.filter(fits))], origin)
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
