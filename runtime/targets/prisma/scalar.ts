import { derived } from '../../cache/hooks.js'
import type { Column, Comparison, Literal, Test, TestOf, Value } from '../../ir/filter.js'
import type { Field } from '../../ir/model.js'
import { DAY } from '../../schema/native/dates.js'
import type { NativeType } from '../../schema/native/native-type.js'
import { all, any } from './combine.js'
import type { Dialect } from './dialect.js'
import { fieldOf, referenceTo, through } from './path.js'
import { isNull, isPresent } from './presence.js'
import { attributeOf, comparableType, isEndOfDay, operandFor } from './storage.js'
import { beyond, type Build, type Part, type Where } from './target.js'
import { collate, textTest, type Subject } from './text.js'

/**
 * A test of a column that is no Json. The functions below it answer for a value that is not null,
 * and their `where` never holds for null.
 */
export function scalarTest(test: Test, column: Column, folded: boolean, build: Build): Part {
  const field = fieldOf(column)
  const subject = { column, field, type: comparableType(field), folded }
  const right = test.kind === 'in' ? undefined : test.right
  const orNull = test.orNull && !folded
  let part: Part
  if (right && right.kind !== 'value') {
    if (right.kind !== 'column' || folded) beyond('compute a value')
    if (test.kind !== 'compare') beyond('look for one column inside another')
    part = compareColumns(subject, test.operator, right, build)
    if (orNull) part = any([part, isNull(fieldOf(right), build.dialect)])
  } else if (column.type === 'string') part = textTest(test, subject, build)
  else if (folded || test.kind === 'text') beyond('read this column as text')
  else if (test.kind === 'in') part = among(subject, test, build)
  else part = compare(subject, test.operator, right as Value, build)

  if (field.optional) {
    if (orNull) part = any([part, isNull(field, build.dialect)])
    else if (part === true) part = isPresent(field)
    else if (letsNullPass(test, build)) part = all([isPresent(field), part])
  }
  return through(column, part, orNull)
}

/** In MongoDB null is a value like others: it differs from each of them, and is the smallest. */
function letsNullPass(test: Test, { dialect }: Build): boolean {
  if (dialect.family !== 'mongodb') return false
  return test.kind === 'compare' ? /ne|lt/.test(test.operator) : test.negated
}

function compare(
  subject: Subject,
  operator: Comparison,
  given: Pick<Value, 'value'>,
  build: Build,
): Part {
  const { field, type } = subject
  const equality = operator === 'eq' || operator === 'ne'
  if (!equality && !isOrdered(field)) beyond('order enums or booleans')
  if (type.quirk === 'timeOfDay' && isEndOfDay(given.value, type) && !type.domain!.finer) {
    if (operator === 'gt' || operator === 'lte') return operator === 'lte'
    // No other time comes after the day's last millisecond.
    const isAfter = operator === 'eq' || operator === 'gte'
    return compare(subject, isAfter ? 'gt' : 'lte', { value: new Date(DAY - 1) }, build)
  }
  const operand = derived(given, operandMaker(type, build.dialect))
  return { [field.name]: operator === 'eq' ? operand : operators(operator, operand) }
}

function operandMaker(type: NativeType, dialect: Dialect): (value: Literal) => unknown {
  return (value) => operandFor(value, type, dialect)
}

/** Spelt out, as an object with a computed key is several times slower to make. */
function operators(operator: Exclude<Comparison, 'eq'>, operand: unknown): Where {
  switch (operator) {
    case 'ne':
      return { not: operand }
    case 'lt':
      return { lt: operand }
    case 'lte':
      return { lte: operand }
    case 'gt':
      return { gt: operand }
    case 'gte':
      return { gte: operand }
  }
}

function isOrdered(field: Field): boolean {
  return field.kind === 'scalar' && field.type !== 'Boolean' && field.type !== 'Bytes'
}

function among(subject: Subject, test: TestOf<'in'>, build: Build): Part {
  const { field, type } = subject
  const { negated } = test
  const scalar = field.kind === 'scalar' && field.type
  // Booleans have no `in`. With a list, MariaDB compares decimals as doubles, and MySQL finds no time.
  const { pads, family } = build.dialect
  const isMisread = scalar === 'Decimal' ? pads : family === 'mysql' && type.quirk === 'timeOfDay'
  if (scalar === 'Boolean' || isMisread) {
    const parts = test.values.map((value) =>
      compare(subject, negated ? 'ne' : 'eq', { value }, build),
    )
    return negated ? all(parts) : any(parts)
  }
  const operandOf = operandMaker(type, build.dialect)
  const operands = derived(test, (values) => values.map(operandOf))
  return { [field.name]: negated ? { notIn: operands } : { in: operands } }
}

function compareColumns(
  subject: Subject,
  operator: Comparison,
  other: Column,
  build: Build,
): Where {
  const { column, field, type } = subject
  const reference = referenceTo(other, column, build)
  const equality = operator === 'eq' || operator === 'ne'
  requireAlike(field, fieldOf(other))
  if (!equality && !isOrdered(field)) beyond('order enums or booleans')
  if (!equality && type.unordered) beyond(`put ${attributeOf(field)} in order`)
  if (column.type === 'string' && type.quirk !== 'identifier') {
    if (equality && build.dialect.pads) beyond('tell two columns apart by their trailing spaces')
    collate(column, !equality || type.quirk === 'caseless', build)
  }
  const equals = { equals: reference }
  if (operator === 'eq') return { [field.name]: equals }
  return { [field.name]: operators(operator, operator === 'ne' ? equals : reference) }
}

/** Refuses two fields that Prisma, or the database, does not compare as JavaScript does. */
export function requireAlike(a: Field, b: Field): void {
  const [first, second] = [a, b].map((field) => {
    const { quirk, domain, noEquality } = comparableType(field)
    if (domain?.finer) beyond('compare two columns that hold fractions of a millisecond')
    if (quirk === 'padded' || noEquality) {
      beyond(`compare ${attributeOf(field)} with another column`)
    }
    const name = field.kind === 'scalar' ? field.type : field.kind === 'enum' && field.enum.name
    // The client reads an instant in the connection's zone, as the database compares it.
    return `${name} ${quirk === 'instant' ? undefined : quirk}`
  })
  if (first !== second) beyond('compare columns of different types')
}
