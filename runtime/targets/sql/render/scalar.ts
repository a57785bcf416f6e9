import type { Cases, Column, Computed, Scalar, Value } from '../../../ir/filter.js'
import { aggregate } from './aggregate.js'
import { casedText } from '../types/text/casing.js'
import { condition } from './condition.js'
import { bind, limited, refuse, type Context } from '../template/context.js'
import { partOfColumn, partOfDate, type DatePart } from '../types/date/operations.js'
import { jsonValue } from '../types/json/values.js'
import {
  checkOverflow,
  exactValue,
  fitsInt64,
  isSmallWhole,
  remainder,
  rounded,
  toBigInt,
  toDouble,
  tooPrecise,
  widened,
} from '../types/number/arithmetic.js'
import { fieldOf, nativeOf, stored } from '../tables/rows.js'
import { asText, concat, slice, textValue, trim, unitLength } from '../types/text/units.js'

const SIGNS = { add: '+', subtract: '-', multiply: '*' }

/**
 * A value in the form that computations use: a number or a date is a double, a bigint has the widest
 * exact type, and text or an enum's name is as `asText` gives it. It needs no parentheses.
 */
export function scalar(context: Context, value: Scalar): string {
  switch (value.kind) {
    case 'column':
      return column(context, value)
    case 'value':
      return literal(context, value)
    case 'computed': {
      const sql = limited(context, computed(context, value))
      return canOverflow(value) ? checkOverflow(context, sql, false) : sql
    }
    case 'cases': {
      const sql = cases(context, value, (arm) => scalar(context, arm))
      return value.type === 'string' || value.type === 'enum' ? asText(context, sql) : sql
    }
    case 'aggregate':
      return aggregate(context, value)
  }
}

/** `scalar`, for a value that is only compared with a 64-bit integer. */
export function comparedWithInt64(context: Context, value: Scalar): string {
  return value.kind === 'computed' && canOverflow(value)
    ? checkOverflow(context, computed(context, value), true)
    : scalar(context, value)
}

/** `scalar`, for text that is only matched against `sought`. */
export function matchedAgainst(context: Context, value: Scalar, sought: string): string {
  return value.kind === 'computed' && (value.operation === 'lower' || value.operation === 'upper')
    ? casedText(context, value.operation, scalar(context, value.args[0]!), sought)
    : scalar(context, value)
}

/** Whether a column, as it is stored, compares like the value that the client reads from it. */
export function isPlain(context: Context, value: Scalar): value is Column & { path: undefined } {
  if (value.kind !== 'column' || value.path) return false
  return context.dialect !== 'postgresql' || !READ_AS.has(nativeOf(value)?.name)
}

/** PostgreSQL types that the client reads differently from how a cast would give them. */
const READ_AS = new Map<string | undefined, (sql: string, args: readonly string[]) => string>([
  ['Real', (sql) => `${sql}::text`],
  ['Oid', (sql) => `${sql}::int8`],
  ['Money', (sql) => `${sql}::numeric`],
  ['Char', (sql, [length = 1]) => `rpad(${sql}, ${Number(length)})`],
  ['Inet', (sql) => `abbrev(${sql})`],
  ['Uuid', (sql) => sql],
  ['Xml', (sql) => sql],
  ['Bit', (sql) => sql],
  ['VarBit', (sql) => sql],
])

function column(context: Context, value: Column): string {
  if (value.path) {
    const sql = `(${jsonValue(context, stored(context, value), value)})`
    return value.type === 'string' ? asText(context, sql) : sql
  }
  if (value.type === 'date') return datePart(context, 'time', value)
  let sql = stored(context, value)
  const native = context.dialect === 'postgresql' ? nativeOf(value) : undefined
  if (native) sql = READ_AS.get(native.name)?.(sql, native.args) ?? sql
  const field = fieldOf(value)
  if (field?.kind === 'enum') {
    const names = [...field.enum.values]
    if (names.every(([name, inDatabase]) => name === inDatabase)) return asText(context, sql)
    const arms = names.map(
      ([name, inDatabase]) => `WHEN ${bind(context, inDatabase)} THEN ${textValue(context, name)}`,
    )
    return asText(context, `CASE ${sql} ${arms.join(' ')} END`)
  }
  if (value.type === 'number') return toDouble(context, sql)
  if (value.type === 'bigint') return widened(context, sql)
  return value.type === 'string' ? asText(context, sql) : sql
}

function literal(context: Context, { type, value }: Value): string {
  switch (typeof value) {
    case 'boolean':
      return context.dialect === 'postgresql'
        ? `${bind(context, value)}::boolean`
        : bind(context, Number(value))
    case 'number':
      if (!Number.isFinite(value)) {
        refuse(context, `The database cannot compute with ${value}.`, 'Use a finite number.')
      }
      return toDouble(context, bind(context, value))
    case 'bigint':
      if (context.dialect === 'sqlite' && !fitsInt64(value)) tooPrecise(context, String(value))
      return widened(context, exactValue(context, String(value)))
    case 'string':
      return type === 'decimal' ? exactValue(context, value) : textValue(context, value)
    default:
      return toDouble(context, bind(context, value.getTime()))
  }
}

function canOverflow({ type, operation, args }: Computed): boolean {
  if (type !== 'bigint' || operation === 'remainder') return false
  return operation !== 'toBigInt' || !isSmallWhole(args[0]!)
}

function computed(context: Context, { type, operation, args }: Computed): string {
  const { dialect } = context
  const [first, second, third] = args as [Scalar, Scalar, Scalar | undefined]
  const a = (): string => scalar(context, first)
  const b = (): string => scalar(context, second)
  switch (operation) {
    case 'add':
    case 'subtract':
    case 'multiply':
      return `(${a()} ${SIGNS[operation]} ${b()})`
    case 'divide': {
      const [dividend, divisor] = [a(), `NULLIF(${b()}, 0)`]
      if (type !== 'bigint' || dialect === 'sqlite') return `(${dividend} / ${divisor})`
      if (dialect === 'postgresql') return `div(${dividend}, ${divisor})`
      return widened(context, `(${dividend} - ${dividend} % ${divisor}) / ${divisor}`)
    }
    case 'remainder':
      if (type !== 'bigint') return remainder(context, a(), b(), args.every(isSmallWhole))
      // MariaDB can give a decimal -0 here, which is not equal to 0 until something is added.
      return `(${a()} % NULLIF(${b()}, 0)${dialect === 'mysql' ? ' + 0' : ''})`
    case 'abs':
      return `abs(${a()})`
    case 'floor':
    case 'ceil':
    case 'round':
    case 'trunc':
      return isSmallWhole(first) ? a() : rounded(context, operation, a())
    case 'min':
      return `${dialect === 'sqlite' ? 'min' : 'LEAST'}(${a()}, ${b()})`
    case 'max':
      return `${dialect === 'sqlite' ? 'max' : 'GREATEST'}(${a()}, ${b()})`
    case 'toNumber':
      return toDouble(context, a())
    case 'toBigInt':
      return toBigInt(context, a(), isSmallWhole(first))
    case 'toText': {
      if (first.type === 'enum' || first.type === 'string') return a()
      const whole = first.type === 'number' ? toBigInt(context, a(), isSmallWhole(first)) : a()
      return dialect === 'sqlite' ? `CAST(${whole} AS TEXT)` : asText(context, whole)
    }
    case 'concat':
      return concat(
        context,
        args.flatMap(partsOfText).map((part) => scalar(context, part)),
      )
    case 'length':
      return toDouble(context, unitLength(context, a()))
    case 'lower':
    case 'upper':
      return casedText(context, operation, a())
    case 'trim':
    case 'trimStart':
    case 'trimEnd':
      return trim(context, a(), operation !== 'trimEnd', operation !== 'trimStart')
    case 'slice': {
      const end = third && ((third as Value).value as number)
      return slice(context, a(), (second as Value).value as number, end)
    }
    default:
      return datePart(context, operation, first)
  }
}

function partsOfText(text: Scalar): Scalar[] {
  return text.kind === 'computed' && text.operation === 'concat'
    ? text.args.flatMap(partsOfText)
    : [text]
}

function datePart(context: Context, part: DatePart, date: Scalar): string {
  if (date.kind === 'cases') return cases(context, date, (arm) => datePart(context, part, arm))
  return toDouble(
    context,
    date.kind === 'column'
      ? partOfColumn(context, part, date)
      : bind(context, partOfDate(part, (date as Value).value as Date)),
  )
}

function cases(context: Context, value: Cases, render: (arm: Scalar) => string): string {
  let sql = 'CASE'
  for (const arm of value.arms) {
    sql = limited(context, `${sql} WHEN ${condition(context, arm.when)} THEN ${render(arm.value)}`)
  }
  return `${sql} ELSE ${render(value.otherwise)} END`
}
