import { isInUtc, timeOnWall, wallTime } from '../../../ir/dates.js'
import type { Refused } from '../../../ir/filter.js'
import { applyBinary } from '../../../ir/operators.js'
import { DAY } from '../../../schema/domain.js'
import { plain } from '../../cases/cases.js'
import type { Case, DatabaseValue, Evaluation } from '../../cases/operand.js'
import { calculate } from '../number/arithmetic.js'
import type { Numeric } from '../number/convert.js'
import { round } from '../number/math.js'
import { through, type Uneven } from './uneven.js'

// Arithmetic on times. Local time is worked on as the time on the wall, where all days are equal.

/** An operation on whole, finite numbers. */
export function work(a: Numeric, operator: '+' | '-' | '*', b: Numeric): Numeric {
  if (a.kind === 'known' && b.kind === 'known')
    return plain(applyBinary(operator, a.value, b.value) as number)
  if (b.kind === 'known' && b.value === (operator === '*' ? 1 : 0)) return a
  return { ...only(calculate(operator, a, b)), whole: true }
}

/** How many whole units have passed since 1970. */
export function countOf(unit: number, time: Numeric): Numeric {
  if (time.kind === 'known') return plain(Math.floor(Number(time.value) / unit))
  return { ...only(round('floor', only(calculate('/', time, plain(unit))))), whole: true }
}

export function startOf(unit: number, time: Numeric): Numeric {
  return unit === 1 ? time : work(countOf(unit, time), '*', plain(unit))
}

function only({ cases }: Evaluation): DatabaseValue {
  return (cases[0] as Case).operand as DatabaseValue
}

/** A function of a time that the database cannot run, so only its comparisons translate. */
export function unevenly(time: Numeric, uneven: Uneven, refused: Refused): Numeric {
  if (time.kind === 'known') return plain(uneven.at(Number(time.value)))
  const monotone = through(time, uneven, refused)
  return { kind: 'database', type: 'number', scalar: refused, monotone }
}

export function toWall(time: Numeric, refused: Refused): Numeric {
  return isInUtc() ? time : unevenly(time, acrossClocks(wallTime, true), refused)
}

export function fromWall(wall: Numeric, refused: Refused): Numeric {
  return isInUtc() ? wall : unevenly(wall, acrossClocks(timeOnWall, false), refused)
}

/** Clocks have moved by as much as a day, where a country crossed the date line. */
function acrossClocks(at: (time: number) => number, isLocal: boolean): Uneven {
  const clocks = { times: (time: number) => [time], distance: DAY }
  return { at, reach: 2 * DAY, isLocal, turnsAtMidnight: false, keepsDayOrder: true, clocks }
}
