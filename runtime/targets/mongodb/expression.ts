import { charge, chargeFor } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type {
  Column,
  Computed,
  DynamicType,
  Filter,
  Operation,
  Row,
  Scalar,
  Test,
} from '../../ir/filter.js'
import { tooComplex } from '../../ir/filters/logic.js'
import { MAX_PARTS } from '../../ir/filters/parts.js'
import { typesIn } from '../../ir/filters/states.js'
import { cannotState, nameOfOperation } from '../documents/errors.js'
import { comparable, keysOf, searchOf } from '../documents/text.js'
import { valueTypes } from '../documents/types.js'
import { MONGODB, patternOf } from './pattern.js'

/** An aggregation expression. `$and` may run all of its parts, so none may raise an error. */
type Expression = unknown

const NUMBERS = ['double', 'int', 'long', 'decimal']
const TYPE_NAMES: Partial<Record<DynamicType, string[]>> = {
  undefined: ['missing'],
  boolean: ['bool'],
  number: NUMBERS,
  bigint: NUMBERS,
}

/** What a column of another type is read as. Other parts of the filter rule such rows out. */
const FILLERS: Record<string, unknown> = {
  boolean: false,
  number: 0,
  bigint: 0,
  string: '',
  date: new Date(0),
  list: [],
}

const op =
  (name: string) =>
  (...args: Expression[]): Expression => ({ [name]: args.length > 1 ? args : args[0] })
const dividing =
  (name: string) =>
  (a: Expression, b: Expression): Expression => ({
    [name]: [a, typeof b === 'number' && b ? b : { $cond: [{ $eq: [b, 0] }, 1, b] }],
  })
const countOf = (input: Expression, regex: string): Expression => ({
  $size: { $regexFindAll: { input, regex } },
})

const OPERATIONS: Partial<Record<Operation, (...args: Expression[]) => Expression>> = {
  add: op('$add'),
  subtract: op('$subtract'),
  multiply: op('$multiply'),
  divide: dividing('$divide'),
  remainder: dividing('$mod'),
  abs: op('$abs'),
  floor: op('$floor'),
  ceil: op('$ceil'),
  // `$round` rounds a half to even.
  round: (x) => ({
    $cond: [{ $gte: [{ $subtract: [x, { $floor: x }] }, 0.5] }, { $ceil: x }, { $floor: x }],
  }),
  trunc: (x) => ({ $trunc: [x, 0] }),
  sqrt: (x) => ({ $sqrt: { $max: [x, 0] } }),
  min: op('$min'),
  max: op('$max'),
  toNumber: op('$toDouble'),
  concat: op('$concat'),
  // JavaScript counts a character past U+FFFF twice.
  length: (text) => ({ $add: [countOf(text, '[\\s\\S]'), countOf(text, '[^\\x00-\uFFFF]')] }),
  time: (date) => ({ $toDouble: { $subtract: [date, new Date(0)] } }),
  year: op('$year'),
  month: (date) => ({ $subtract: [{ $month: date }, 1] }),
  day: op('$dayOfMonth'),
  weekday: (date) => ({ $subtract: [{ $dayOfWeek: date }, 1] }),
  hours: op('$hour'),
  minutes: op('$minute'),
  seconds: op('$second'),
  milliseconds: op('$millisecond'),
  isoText: (date) => ({ $dateToString: { date, format: '%Y-%m-%dT%H:%M:%S.%LZ' } }),
}

function variableOf({ id }: Row): string {
  return `item${id}`
}

function reference(column: Column): Expression {
  const { parent, row } = column
  charge(3)
  chargeFor(column.key)
  if (!parent) return row.id ? `$$${variableOf(row)}` : '$$ROOT'
  const [holder, key] = [reference(parent), keysOf(MONGODB, column).at(-1)]
  if (typeof key === 'number')
    return { $arrayElemAt: [{ $cond: [{ $isArray: [holder] }, holder, []] }, key] }
  if (holder === '$$ROOT') return `$${key}`
  if (typeof holder === 'string' && !valueTypes(parent).includes('array')) return `${holder}.${key}`
  // On an array, a path would collect the key from each item.
  return {
    $let: {
      vars: { holder },
      in: { $cond: [{ $isArray: ['$$holder'] }, '$$REMOVE', `$$holder.${key}`] },
    },
  }
}

function hasType(column: Column, types: readonly DynamicType[]): Expression {
  if (types.includes('object')) {
    const others = typesIn(column.states).filter((type) => !types.includes(type))
    return { $not: [hasType(column, others)] }
  }
  const names = types.flatMap((type) => TYPE_NAMES[type] ?? type)
  const type = { $type: reference(column) }
  return names.length === 1 ? { $eq: [type, names[0]] } : { $in: [type, names] }
}

/** Absent for a column that always has its type. */
function isTyped(column: Column): Expression[] {
  return typesIn(column.states).length > 1
    ? [hasType(column, [column.type === 'list' ? 'array' : (column.type as DynamicType)])]
    : []
}

function negatedIf(negated: boolean, found: Expression): Expression {
  return negated ? { $not: [found] } : found
}

export function expressionOf(root: Filter): Expression {
  let parts = 0

  function scalar(value: Scalar, origin: Origin | undefined): Expression {
    // Shared parts are written out at each use.
    if (++parts > MAX_PARTS) throw tooComplex(origin)
    switch (value.kind) {
      case 'value':
        // The driver would wrap a bigint that is wider than 64 bits.
        if (typeof value.value === 'bigint') {
          const fitsDouble = Number.isSafeInteger(Number(value.value))
          return fitsDouble || BigInt.asIntN(64, value.value) !== value.value
            ? Number(value.value)
            : value.value
        }
        return typeof value.value === 'string'
          ? { $literal: comparable(MONGODB, value.value, false, origin) }
          : value.value
      case 'column': {
        const [test] = isTyped(value)
        return test ? { $cond: [test, reference(value), FILLERS[value.type]] } : reference(value)
      }
      case 'computed':
        return computed(value, origin)
      case 'cases': {
        const branches = value.arms.map(({ when, value: result }) => ({
          case: condition(when),
          // oxlint-disable-next-line unicorn/no-thenable -- MongoDB's name
          then: operand(result, origin),
        }))
        return { $switch: { branches, default: operand(value.otherwise, origin) } }
      }
      case 'aggregate': {
        const input = scalar(value.list, origin)
        const as = variableOf(value.row)
        const cond = condition(value.where)
        if (value.first) return { $indexOfArray: [{ $map: { input, as, in: cond } }, true] }
        const items = cond === true ? input : { $filter: { input, as, cond } }
        if (!value.value) return { $size: items }
        if (value.summary) {
          const what = 'the largest or smallest item as a value, or the size of a Set'
          throw cannotState(MONGODB, what, 'Compare it with a plain value, or use some().', origin)
        }
        // `$sum` keeps more digits than JavaScript does.
        const amounts = { $map: { input: items, as, in: operand(value.value, origin) } }
        return { $reduce: { input: amounts, initialValue: 0, in: { $add: ['$$value', '$$this'] } } }
      }
    }
  }

  /** MongoDB would calculate exactly with integers, where JavaScript rounds. */
  function operand(value: Scalar, origin: Origin | undefined): Expression {
    return value.kind === 'column' && value.type === 'number'
      ? { $toDouble: scalar(value, origin) }
      : scalar(value, origin)
  }

  function computed({ operation, type, args }: Computed, origin: Origin | undefined): Expression {
    const write = type !== 'bigint' && OPERATIONS[operation]
    if (write) return write(...args.map((arg) => operand(arg, origin)))
    const hint = /lower|upper/.test(operation)
      ? 'Compare toLowerCase() with fixed text.'
      : 'Store the result in a field of its own.'
    const what = type === 'bigint' ? 'bigint arithmetic' : nameOfOperation(operation)
    throw cannotState(MONGODB, `${what} as JavaScript does it`, hint, origin)
  }

  function test(filter: Test): Expression {
    const { left, origin } = filter
    const side = (value: Scalar): Expression =>
      value.kind === 'column' ? reference(value) : scalar(value, origin)
    const search = searchOf(filter)
    if (search) {
      const match = { input: scalar(search.subject, origin), regex: patternOf(search, origin) }
      return negatedIf(search.negated, { $regexMatch: match })
    }
    if (filter.kind === 'in') {
      const values = filter.values.map((value) => comparable(MONGODB, value, false, origin))
      return negatedIf(filter.negated, { $in: [side(left), { $literal: values }] })
    }
    const { operator, right } = filter
    if (filter.kind === 'compare') {
      if (right.kind === 'value')
        comparable(MONGODB, right.value, operator !== 'eq' && operator !== 'ne', origin)
      return { [`$${operator}`]: [side(left), side(right)] }
    }
    const [text, part] = [scalar(left, origin), scalar(right, origin)]
    const start = { $max: [0, { $subtract: [{ $strLenCP: text }, { $strLenCP: part }] }] }
    const found =
      operator === 'endsWith'
        ? { $eq: [{ $substrCP: [text, start, { $strLenCP: part }] }, part] }
        : { [operator === 'contains' ? '$gte' : '$eq']: [{ $indexOfBytes: [text, part] }, 0] }
    return negatedIf(filter.negated, found)
  }

  function condition(filter: Filter): Expression {
    if (++parts > MAX_PARTS) throw tooComplex()
    switch (filter.kind) {
      case 'constant':
        return filter.value
      case 'and':
      case 'or':
        return { [`$${filter.kind}`]: filter.parts.map(condition) }
      case 'type':
        return hasType(filter.column, filter.types)
      case 'exists': {
        const { list, row, where, origin } = filter
        const each = { input: scalar(list, origin), as: variableOf(row), in: condition(where) }
        return negatedIf(filter.negated, { $anyElementTrue: [{ $map: each }] })
      }
      case 'compare':
      case 'in':
      case 'text': {
        const sides = filter.kind === 'in' ? [filter.left] : [filter.left, filter.right]
        const guards = sides.flatMap((side) => (side.kind === 'column' ? isTyped(side) : []))
        if (guards.length === 0) return test(filter)
        return filter.orNull
          ? { $or: [{ $not: [{ $and: guards }] }, test(filter)] }
          : { $and: [...guards, test(filter)] }
      }
      default:
        throw new TypeError(`A filter on documents has no ${filter.kind} test`)
    }
  }
  return condition(root)
}
