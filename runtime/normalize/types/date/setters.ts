import { DATE_PARTS } from '../../../ir/dates.js'
import type { Refused } from '../../../ir/filter.js'
import { any, refusal } from '../../../ir/filters/logic.js'
import { fieldOf } from '../../../ir/filters/states.js'
import { DAY } from '../../../schema/domain.js'
import { either, just, known, plain } from '../../cases/cases.js'
import { toNumeric } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation, KnownValue, Operand } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import type { Numeric } from '../number/convert.js'
import type { MethodCall } from '../table.js'
import { fromWall, startOf, toWall, unevenly, work } from './clock.js'

/** The length of each of `DATE_PARTS`, or the most that it can be. */
const LENGTHS = [366 * DAY, 31 * DAY, DAY, 3_600_000, 60_000, 1000, 1]
const DATE = DATE_PARTS.indexOf('Date')
const LAST_TIME = 8.64e15

/** What a setter is given, for its first part and those after it. */
interface Change {
  /** The index of the first part. */
  readonly first: number
  /** What is added to each of the leading parts: 30 for `setDate(date.getDate() + 30)`. */
  readonly shifts: readonly Numeric[]
  /** The values of the remaining parts. */
  readonly values: readonly number[]
}

/** `setHours` and its relatives. The result is the new time. */
export function setter(call: MethodCall): Evaluation | undefined {
  const { self, name, origin } = call
  const isLocal = !name.includes('UTC')
  const first = DATE_PARTS.findIndex((part) => name.endsWith(part))
  const args = call.args.slice(0, (first <= DATE ? DATE + 1 : DATE_PARTS.length) - first)
  if (args.length === 0 || args.some(isNotFinite)) return known(NaN)
  const change = changeOf(self, first, args, isLocal ? 'get' : 'getUTC')
  if (!change) return undefined
  const refused = refusal(
    origin,
    `The database cannot work out ${name}() here.`,
    'Compare the result with a plain date. After a fixed part set all smaller ones, as in setHours(0, 0, 0, 0).',
  )
  const time =
    self.kind === 'known'
      ? plain(Number(self.value))
      : (toNumeric(self as DatabaseValue) as Numeric)
  const wall = isLocal ? toWall(time, refused) : time
  const isEven = first > DATE || (first === DATE && change.shifts.length > 0)
  const changed = isEven ? onClock(wall, change) : onCalendar(wall, change, refused)
  if (!changed) return undefined
  const result = just(isLocal ? fromWall(changed, refused) : changed)
  if (change.shifts.every((shift) => shift.kind === 'known' && Math.abs(Number(shift.value)) < 1e5))
    return result
  // So many days may be added that there is no such date.
  const beyond = (operator: '<' | '>', limit: number) =>
    compareNumber(changed as DatabaseValue, operator, limit, origin)
  return either(any([beyond('<', -LAST_TIME), beyond('>', LAST_TIME)]), known(NaN), result)
}

function isNotFinite(arg: Operand): boolean {
  return arg.kind === 'known' && typeof arg.value !== 'bigint' && !isFinite(arg.value as number)
}

function changeOf(
  self: Operand,
  first: number,
  args: readonly Operand[],
  prefix: string,
): Change | undefined {
  const shifts: Numeric[] = []
  const values: number[] = []
  for (const [index, arg] of args.entries()) {
    const shift = values.length === 0 && shiftOf(self, prefix + DATE_PARTS[first + index], arg)
    if (shift) shifts.push(shift)
    else if (arg.kind === 'known' && typeof arg.value === 'number')
      values.push(Math.trunc(arg.value))
    else return undefined
  }
  return values.every((value) => Math.abs(value) < 1e5) ? { first, shifts, values } : undefined
}

/** How far an argument lies from the part as it is, if that can be told. */
function shiftOf(self: Operand, getter: string, arg: Operand): Numeric | undefined {
  if (arg.kind !== 'database') return undefined
  if (self.kind === 'known') {
    const current = (self.value as Date)[getter as 'getDate']()
    return isWhole(arg) ? work(arg, '-', plain(current)) : undefined
  }
  const { part } = arg
  const isOwn = part?.getter === getter && isSameDate(part.of, self as DatabaseValue)
  return isOwn ? (part.plus as Numeric) : undefined
}

function isSameDate(a: DatabaseValue, b: DatabaseValue): boolean {
  const [first, second] = [a.scalar, b.scalar]
  return (
    a === b || (first.kind === 'column' && second.kind === 'column' && first.key === second.key)
  )
}

/** Days and smaller parts each have one length on the wall, so this is arithmetic. */
function onClock(wall: Numeric, { first, shifts, values }: Change): Numeric {
  const length = (index: number): number => LENGTHS[first + index] as number
  let result = values.length > 0 ? startOf(length(shifts.length - 1), wall) : wall
  for (const [index, amount] of [...shifts, ...values.map(plain)].entries()) {
    result = work(result, '+', work(amount, '*', plain(length(index))))
  }
  const smallest = length(shifts.length + values.length - 1)
  if (values.length === 0 || smallest === 1) return result
  return work(result, '+', work(wall, '-', startOf(smallest, wall)))
}

/** Years, months and a fixed day of the month are left to JavaScript. */
function onCalendar(wall: Numeric, change: Change, refused: Refused): Numeric | undefined {
  const { first, shifts, values } = change
  // The largest part that is not set must go on rising with the date, which a fixed year does not.
  if (first + shifts.length === 0 || shifts.some(({ kind }) => kind !== 'known')) return undefined
  const set = `setUTC${DATE_PARTS[first]}` as 'setUTCDate'
  const getters = shifts.map((_, index) => `getUTC${DATE_PARTS[first + index]}` as 'getUTCDate')
  const at = (time: number): number => {
    const date = new Date(time)
    const shifted = getters.map(
      (get, index) => date[get]() + Number((shifts[index] as KnownValue).value),
    )
    return date[set](...(shifted.concat(values) as [number]))
  }
  // A fixed part starts over with each month or year. The 31st may run over by three days.
  const repeats = values.length > 0 ? (LENGTHS[first + shifts.length - 1] as number) : 0
  const keepsDayOrder = values.length > 0 && first + shifts.length + values.length > DATE
  const reach = repeats + 5 * DAY
  const uneven = { at, reach, isLocal: false, turnsAtMidnight: true, keepsDayOrder }
  return unevenly(wall, uneven, refused)
}

/** `date.getDate() + 30`, which remembers the part that it started from. */
export function shiftedPart(a: Numeric, operator: string, b: Numeric): DatabaseValue['part'] {
  if (operator !== '+' && operator !== '-') return undefined
  if (a.kind === 'database' && a.part && isWhole(b))
    return { ...a.part, plus: work(a.part.plus as Numeric, operator, b) }
  return operator === '+' && b.kind === 'database' && b.part && isWhole(a)
    ? shiftedPart(b, operator, a)
    : undefined
}

function isWhole(number: Numeric): boolean {
  if (typeOf(number) !== 'number') return false
  if (number.kind === 'known') return Number.isSafeInteger(number.value)
  return !!number.whole || isProductOfWholes(number.scalar)
}

/** Such as `row.weeks * 7`, which does not count as `whole`, since it may be large. */
function isProductOfWholes(scalar: DatabaseValue['scalar']): boolean {
  switch (scalar.kind) {
    case 'value':
      return Number.isInteger(scalar.value)
    case 'column': {
      const field = fieldOf(scalar)
      return field?.kind === 'scalar' && field.type === 'Int'
    }
    case 'computed':
      return (
        /^(add|subtract|multiply)$/.test(scalar.operation) && scalar.args.every(isProductOfWholes)
      )
    default:
      return false
  }
}
