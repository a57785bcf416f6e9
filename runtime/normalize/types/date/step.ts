import { isInUtc, timeOnWall, type CalendarStep } from '../../../ir/dates.js'
import type { Refused } from '../../../ir/filter.js'
import { isDate } from '../../../ir/values.js'
import { DAY } from '../../../schema/domain.js'
import { attempt, just, known } from '../../cases/cases.js'
import { toNumeric } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation, Operand } from '../../cases/operand.js'
import { FARTHEST, through, type Uneven } from './uneven.js'

/** The end of a month moves a result by up to three days, and a change of clocks by up to one. */
const REACH = 5 * DAY

/** How far from its dates a library may go on its way: a week, or into the month before or after. */
const DETOUR = 8 * DAY
const LONG_DETOUR = 62 * DAY

/** A library's calculation on the calendar, of which one argument is a date in the database. */
export function applyStep(step: CalendarStep, args: Operand[], refused: Refused): Evaluation {
  const values = args.map((arg) => (arg.kind === 'known' ? arg.value : undefined))
  const [date, ...others] = args.filter((arg) => arg.kind !== 'known')
  if (!date) return attempt(() => step.run(...(values as never[])))
  if (date.kind !== 'database' || date.type !== 'date' || others.length > 0) return just(refused)

  const position = args.indexOf(date)
  const run = (time: number): Date | number =>
    step.run(...(values.with(position, new Date(time)) as never[]))
  const sample = run(0)
  if (Number.isNaN(+sample) && Number.isNaN(+run(-FARTHEST)) && Number.isNaN(+run(FARTHEST)))
    return known(sample)
  const givesDate = isDate(sample)
  const isLocal = !step.isUtc && !isInUtc()
  const fixed = values.filter(isDate).map(Number)
  const times = (from: number): number[] => [from, ...fixed, ...(givesDate ? [+run(from)] : [])]
  const uneven: Uneven = {
    at: (time) => +run(time),
    reach: REACH,
    isLocal,
    turnsAtMidnight: true,
    keepsDayOrder: step.keepsDayOrder,
    anchors: givesDate ? undefined : fixed,
    clocks: isLocal ? { times, distance: step.roams ? LONG_DETOUR : DETOUR } : undefined,
    seams: isLocal ? step.seams?.map(timeOnWall) : step.seams,
  }
  const monotone = through(toNumeric(date) as DatabaseValue, uneven, refused)
  return just({ kind: 'database', type: givesDate ? 'date' : 'number', scalar: refused, monotone })
}
