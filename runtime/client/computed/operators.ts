import { isDate, isDecimal } from '../../ir/values.js'
import type { FieldType } from '../../normalize/field-type.js'
import { plainDigits } from '../../schema/native/decimals.js'
import { nearestName } from '../../schema/nearest-name.js'
import { isOperators } from '../call/objects.js'
import { referenceOf } from '../private/config.js'
import { invalid, type VirtualColumn } from './field.js'

/** One operator of an object filter. All of a filter's tests must hold. */
export interface ValueTest {
  /** One of Prisma's, without `not`, `notIn` and `mode`. */
  readonly operator: string
  /** Null only for `equals`. A date is its time, and a decimal its digits. */
  readonly value: unknown
  /** In place of a value: another column of the row. */
  readonly column?: string
  readonly negated: boolean
  readonly insensitive: boolean
}

type Subject = Pick<VirtualColumn, 'label' | 'type' | 'model'>

const ORDERED = ['equals', 'not', 'in', 'notIn', 'lt', 'lte', 'gt', 'gte']
const TEXT = [...ORDERED, 'contains', 'startsWith', 'endsWith', 'mode']
const LIST = ['has', 'hasSome', 'hasEvery', 'isEmpty']

const OPERATORS: Partial<Record<FieldType, string[]>> = {
  boolean: ['equals', 'not'],
  string: TEXT,
  list: LIST,
  null: [...TEXT, ...LIST],
}

/** The tests in a column's condition, such as `5` or `{ not: { in: [1, 2] } }`. */
export function testsIn(
  subject: Subject,
  condition: unknown,
  negated = false,
  insensitive = false,
): ValueTest[] {
  const given = isOperators(condition) ? condition : { equals: condition }
  if ('mode' in given && given.mode !== 'default' && given.mode !== 'insensitive') {
    throw invalid(`The mode of ${subject.label} is not known.`, "Use 'default' or 'insensitive'.")
  }
  insensitive ||= given.mode === 'insensitive'
  return Object.entries(given).flatMap(([key, value]): ValueTest[] => {
    requireOperator(subject, key)
    if (key === 'mode') return []
    // As in Prisma, `not` turns each operator inside it around, except another `not` with a value.
    if (key === 'not') return testsIn(subject, value, !isOperators(value) || !negated, insensitive)
    const operator = key === 'notIn' ? 'in' : key
    const test = { operator, negated: negated !== (key === 'notIn'), insensitive }
    if (value === null && /^(equals|in|has)$/.test(operator)) {
      return [{ ...test, operator: 'equals', value }]
    }
    const reference = referenceOf(value)
    if (reference && reference.model === subject.model.name && !/^(in|has|is)/.test(operator)) {
      return [{ ...test, value: undefined, column: reference.field }]
    }
    const type = operator === 'isEmpty' ? 'boolean' : subject.type
    const read = (item: unknown): unknown => valueOf({ ...subject, type }, key, item)
    const takesList = /^(in|has.+)$/.test(operator)
    return [{ ...test, value: takesList ? [value].flat().map(read) : read(value) }]
  })
}

function requireOperator({ label, type }: Subject, key: string): void {
  const operators = OPERATORS[type] ?? ORDERED
  if (operators.includes(key)) return
  const nearest = nearestName(key, operators)
  throw invalid(
    `${label} is a ${type}, which has no operator ${key}.`,
    nearest ? `Did you mean ${nearest}?` : `Its operators are ${operators.join(', ')}.`,
  )
}

/** Takes what Prisma takes for a column of the type. */
function valueOf({ label, type }: Subject, key: string, given: unknown): unknown {
  const value = given === null ? undefined : CONVERSIONS[type](given)
  if (value !== undefined) return value
  const shown = typeof given === 'string' ? JSON.stringify(given.slice(0, 40)) : describe(given)
  throw invalid(
    `${label} is a ${type}, and its filter's ${key} holds ${shown}.`,
    typeof given === 'function'
      ? 'A predicate goes in `where`, or under AND, OR or NOT.'
      : `Give a value of that type${type === 'number' ? ', and a finite one' : ''}. Only equals and not take null.`,
  )
}

function describe(value: unknown): string {
  if (typeof value === 'function') return 'a function'
  return typeof value === 'object' && value !== null && !isDate(value) ? 'an object' : String(value)
}

const isPrimitive = (value: unknown): boolean => !/object|function|symbol/.test(typeof value)

const CONVERSIONS: Record<FieldType, (value: unknown) => unknown> = {
  number: (value) => (Number.isFinite(value) ? value : undefined),
  string: (value) => (typeof value === 'string' ? value : undefined),
  boolean: (value) => (typeof value === 'boolean' ? value : undefined),
  bigint: (value) =>
    isPrimitive(value) && /^-?\d+$/.test(`${value}`) ? BigInt(`${value}`) : undefined,
  decimal: (value) =>
    isDecimal(value) || isPrimitive(value)
      ? plainDigits(isDecimal(value) ? value.toFixed() : `${value}`)
      : undefined,
  date(value) {
    // Text without an offset would depend on the time zone, and Prisma refuses it too.
    const isIso = typeof value === 'string' && /^\d{4}-.*T.*(Z|[+-]\d\d:\d\d)$/.test(value)
    const time = isDate(value) ? +value : isIso ? Date.parse(value) : NaN
    return Number.isNaN(time) ? undefined : time
  },
  list: (value) => (isPrimitive(value) ? value : undefined),
  null: (value) => (typeof value === 'function' ? undefined : value),
}
