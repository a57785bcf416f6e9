import { DATE_PARTS } from '../methods.js'
import type { Origin } from '../../../ir/error.js'
import type { Operation } from '../../../ir/filter.js'
import { refusal } from '../../../ir/logic.js'
import { extend, toNumeric } from '../number/arithmetic.js'
import { compute, just, type Result, type Stored } from '../../cases/cases.js'

/** In the order of `DATE_PARTS`. */
const UTC_PARTS: readonly Operation[] = [
  'year',
  'month',
  'day',
  'weekday',
  'hours',
  'minutes',
  'seconds',
  'milliseconds',
]

export function dateMethod(date: Stored, name: string, origin?: Origin): Result | undefined {
  if (name === 'getTime' || name === 'valueOf') return just(toNumeric(date) as Stored)
  const [, utc, part] = /^get(UTC)?(.+)/.exec(name) ?? []
  const operation = UTC_PARTS[DATE_PARTS.indexOf(part as 'Day')]
  if (!operation && name !== 'toISOString') return undefined
  const rises = !operation || operation === 'year'
  const read = (time: number): unknown => {
    const sample = new Date(time)
    // Other years are written with a sign, and are out of order as text.
    const isOrdered = operation || /^\d/.test(sample.toJSON() ?? '')
    return isOrdered ? sample[name as 'getTime']() : NaN
  }
  const scalar =
    operation && utc && date.scalar.kind === 'column'
      ? compute('number', operation, date).scalar
      : refusal(
          origin,
          `The database cannot work out ${name}() here.`,
          'Compare the date with a range, or use a getUTC…() method on the column itself.',
        )
  const curve = rises ? extend(date.curve, read) : undefined
  const column = date.scalar
  const byDay =
    column.kind === 'column' && /month|day/.test(`${operation}`) ? { column, at: read } : undefined
  return just({
    kind: 'stored',
    type: operation ? 'number' : 'string',
    scalar,
    curve,
    byDay,
    whole: true,
  })
}
