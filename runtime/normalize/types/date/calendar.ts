import { charge } from '../../../ir/budget.js'
import type { Column, DayTest, Filter } from '../../../ir/filter.js'
import { all, any, FALSE, junction, negate, TRUE } from '../../../ir/logic.js'
import { applyBinary } from '../../../ir/operators.js'
import { NULL, stateTest } from '../../../ir/states.js'
import type { ComparisonOperator } from '../../../ir/tree.js'
import { DAY } from '../../../schema/domain.js'
import { columnValue, toNumeric } from '../../cases/database-value.js'
import type { DatabaseValue } from '../../cases/operand.js'
import { compareNumber, COMPARISONS } from '../../compare/same-type.js'

/** The longest stretch whose days are tried one by one. */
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

function leavesOf(filter: Filter): Filter[] {
  return 'parts' in filter ? filter.parts.flatMap(leavesOf) : [filter]
}

function holds(filter: Filter, time: number, onDay: (test: DayTest) => boolean): boolean {
  charge(2)
  if (filter.daily) return onDay(filter.daily.test) !== filter.daily.negated
  switch (filter.kind) {
    case 'and':
    case 'or':
      return filter.parts[filter.kind === 'and' ? 'every' : 'some']((part) =>
        holds(part, time, onDay),
      )
    case 'null':
      return filter.negated
    case 'compare': {
      const operator = Object.entries(COMPARISONS).find(([, name]) => name === filter.operator)?.[0]
      const bound = filter.right.kind === 'value' && Number(filter.right.value)
      return !!applyBinary(operator as ComparisonOperator, time, bound)
    }
    default:
      return filter === TRUE
  }
}

function nextMidnight(time: number): number {
  const local = new Date(time).setHours(24, 0, 0, 0)
  return Math.min(local, (Math.floor(time / DAY) + 1) * DAY)
}

function asRanges(filter: Filter, column: Column): Filter | undefined {
  const leaves = leavesOf(filter)
  const tests = [...new Set(leaves.flatMap((leaf) => leaf.daily?.test ?? []))]
  if (tests.length === 0 || tests.length > MAX_DAY_TESTS) return undefined
  /** The answer at a time, if it is the same whatever the day tests give. */
  const settled = (time: number): boolean | undefined => {
    const answers = Array.from({ length: 2 ** tests.length }, (_, bits) =>
      holds(filter, time, (test) => !!(bits & (1 << tests.indexOf(test)))),
    )
    return new Set(answers).size === 1 ? answers[0] : undefined
  }
  const bounds = leaves.flatMap((leaf) =>
    !leaf.daily && leaf.kind === 'compare' && leaf.right.kind === 'value'
      ? Number(leaf.right.value)
      : [],
  )
  const cuts = [-Infinity, ...new Set(bounds.flatMap((bound) => [bound, bound + 1]))].sort(
    (a, b) => a - b,
  )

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
      for (let time = start; time < end; time = nextMidnight(time)) {
        note(
          time,
          holds(filter, time, (test) => test(time)),
        )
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
