import { areIntervalsOverlapping, isWithinInterval } from 'date-fns'
import type { Kit } from '../../predicates/libraries.js'
import { both, compareDates, either } from '../times.js'
import { anyChoosesZone, dateOf, IS_VERSION_2, optionOf, refuseZone, type Entry } from './inputs.js'

/** The functions that take `{ start, end }`. */
export const INTERVALS: readonly Entry[] = [
  [{ isWithinInterval }, within],
  [{ areIntervalsOverlapping }, overlapping],
]

function within(kit: Kit, value: unknown, interval: unknown): unknown {
  const date = dateOf(kit, value)
  return inOrder(kit, interval, (start, end) =>
    both(kit, compareDates(kit, date, '>=', start), () => compareDates(kit, date, '<=', end)),
  )
}

function overlapping(kit: Kit, first: unknown, second: unknown, options: unknown): unknown {
  const test = (before: '<' | '<='): unknown =>
    inOrder(kit, first, (startA, endA) =>
      inOrder(kit, second, (startB, endB) =>
        both(kit, compareDates(kit, startA, before, endB), () =>
          compareDates(kit, startB, before, endA),
        ),
      ),
    )
  return kit.choose(
    optionOf(kit, options, 'inclusive'),
    () => test('<='),
    () => test('<'),
  )
}

/** Runs a test on the ends of an interval, earlier end first. On the wrong order it must not pass more. */
function inOrder(
  kit: Kit,
  interval: unknown,
  test: (start: unknown, end: unknown) => unknown,
): unknown {
  const ends = [kit.get(interval, 'start'), kit.get(interval, 'end')]
  if (anyChoosesZone(kit, ends)) return refuseZone(kit)
  const [start, end] = ends.map((each) => dateOf(kit, each))
  // Asking which end is first would need SQL.
  if (!IS_VERSION_2 && ends.some(kit.dependsOnRow))
    return either(kit, test(start, end), () => test(end, start))
  return kit.choose(
    compareDates(kit, start, '<=', end),
    () => test(start, end),
    () => (IS_VERSION_2 ? isWithinInterval(0, { start: 1, end: 0 }) : test(end, start)),
  )
}
