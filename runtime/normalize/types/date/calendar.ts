import { charge } from '../../../ir/budget.js'
import type { Column, Daily, DayTest, Filter, Value } from '../../../ir/filter.js'
import { all, any, FALSE, junction, negate, TRUE } from '../../../ir/filters/logic.js'
import { NULL, stateTest } from '../../../ir/filters/states.js'
import { applyBinary } from '../../../ir/operators.js'
import { DAY } from '../../../schema/domain.js'
import { columnValue, toNumeric } from '../../cases/database-value.js'
import type { DatabaseValue } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import { nextChange, partAt } from './next-change.js'

/** The longest stretch in which the changes are looked for. */
const MAX_SPAN = 800 * DAY
const MAX_DAY_TESTS = 8
const MAX_RANGES = 60

/**
 * A month or a day does not rise with the date, so it cannot be solved alone. Beside a test of the
 * year it often can, as in an age, or in "the same day as today":
 *
 *     born.getFullYear() === 2000 && born.getMonth() === 1   becomes   born in [Feb 1, Mar 1)
 *
 * Gives the filter itself where that does not work.
 */
export function solveCalendar(filter: Filter): Filter {
  if (filter.kind !== 'and' && filter.kind !== 'or') return filter
  const leaves = new Set<Filter>([filter])
  for (const each of leaves) {
    if (!('parts' in each)) continue
    charge(each.parts.length)
    for (const part of each.parts) leaves.add(part)
  }
  const column = [...leaves].find((leaf) => leaf.daily)?.daily?.column
  if (!column) return filter
  const own = filter.parts.filter((part) => readsOnly(part, column))
  const ranges = asRanges(junction(filter.kind, own), column)
  if (!ranges) return filter
  return junction(filter.kind, [ranges, ...filter.parts.filter((part) => !own.includes(part))])
}

function readsOnly(filter: Filter, column: Column, depth = 0): boolean {
  charge(0.5)
  if ('parts' in filter) {
    return depth < 8 && filter.parts.every((part) => readsOnly(part, column, depth + 1))
  }
  if (filter.kind === 'null') return `${column.key}.`.startsWith(`${filter.column.key}.`)
  const isBound = filter.kind === 'compare' && filter.right.kind === 'value'
  const read = filter.daily?.column ?? (isBound && filter.left)
  return !!read && read.kind === 'column' && read.key === column.key
}

function leavesOf(filter: Filter, leaves: Filter[] = []): Filter[] {
  if ('parts' in filter) for (const part of filter.parts) leavesOf(part, leaves)
  else leaves.push(filter)
  return leaves
}

const SIGNS = { eq: '===', ne: '!==', lt: '<', lte: '<=', gt: '>', gte: '>=' } as const

/** Asks `onDay` only for the tests on which the answer depends. */
function holds(filter: Filter, time: number, onDay: (daily: Daily) => boolean): boolean {
  charge(2)
  if (filter.daily) return onDay(filter.daily) !== filter.daily.negated
  switch (filter.kind) {
    case 'and':
    case 'or': {
      const decisive = filter.kind === 'or'
      for (const part of filter.parts) if (holds(part, time, onDay) === decisive) return decisive
      return !decisive
    }
    case 'null':
      return filter.negated
    case 'compare':
      return !!applyBinary(SIGNS[filter.operator], time, Number((filter.right as Value).value))
    default:
      return filter === TRUE
  }
}

/** The times, in order, from which a bound on the date gives another answer. */
function cutsOf(leaves: readonly Filter[]): number[] {
  const cuts = new Set([-Infinity])
  for (const leaf of leaves) {
    if (leaf.daily || leaf.kind !== 'compare' || leaf.right.kind !== 'value') continue
    const bound = Number(leaf.right.value)
    if (leaf.operator !== 'gt' && leaf.operator !== 'lte') cuts.add(bound)
    if (leaf.operator !== 'gte' && leaf.operator !== 'lt') cuts.add(bound + 1)
  }
  return [...cuts].sort((a, b) => a - b)
}

function asRanges(filter: Filter, column: Column): Filter | undefined {
  const leaves = leavesOf(filter)
  const tests: DayTest[] = []
  for (const { daily } of leaves) {
    if (daily && !tests.includes(daily.test) && tests.push(daily.test) > MAX_DAY_TESTS)
      return undefined
  }
  if (tests.length === 0) return undefined
  /** The answer at a time, if it is the same whatever the day tests give. */
  const settled = (time: number): boolean | undefined => {
    const given = (bits: number): boolean =>
      holds(filter, time, ({ test }) => !!(bits & (1 << tests.indexOf(test))))
    const answer = given(0)
    for (let bits = 1; bits < 1 << tests.length; bits++)
      if (given(bits) !== answer) return undefined
    return answer
  }
  const cuts = cutsOf(leaves)

  // The times at which the answer changes, starting from false.
  const changes: number[] = []
  const note = (time: number, answer: boolean): unknown =>
    answer !== (changes.length % 2 === 1) && changes.push(time)
  for (const [index, start] of cuts.entries()) {
    const end = cuts[index + 1] ?? Infinity
    const answer = settled(start)
    if (answer !== undefined) note(start, answer)
    else if (end - start > MAX_SPAN) return undefined
    else {
      for (let time = start, next = end; time < end; time = next, next = end) {
        const onDay = (daily: Daily): boolean => {
          next = Math.min(next, nextChange(daily, time))
          return daily.test(partAt(daily, time))
        }
        note(time, holds(filter, time, onDay))
      }
    }
  }
  if (changes.length > 2 * MAX_RANGES) return undefined

  const time = toNumeric(columnValue(column)) as DatabaseValue
  const from = (start: number | undefined): Filter =>
    start === undefined ? FALSE : compareNumber(time, '>=', start)
  const ranges = changes.flatMap((start, index) =>
    index % 2 ? [] : all([from(start), negate(from(changes[index + 1]))]),
  )
  const isNull = stateTest(column, NULL)
  return any([all([isNull, withoutDays(filter)]), all([negate(isNull), any(ranges)])])
}

/** Where the date is null a guard beside each day test decides, so the test's answer is unused. */
function withoutDays(filter: Filter): Filter {
  if ('parts' in filter) return junction(filter.kind, filter.parts.map(withoutDays))
  return filter.daily ? FALSE : filter
}
