import type { Refused } from '../../../ir/filter.js'
import { DAY } from '../../../schema/domain.js'
import { toNumeric } from '../../cases/database-value.js'
import type { DatabaseValue } from '../../cases/operand.js'
import { countOf, toWall } from './clock.js'

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec'

/** `toDateString()`. Two such texts are equal just where their days are. */
export function dayText(date: DatabaseValue, refused: Refused): DatabaseValue {
  const number = countOf(DAY, toWall(toNumeric(date) as DatabaseValue, refused)) as DatabaseValue
  return { kind: 'database', type: 'string', scalar: refused, day: { number, parse } }
}

/** The day for which `toDateString()` gives a text, or else NaN. */
function parse(text: string): number {
  const [, weekday, month = '', day, year] = /^(\w{3}) (\w{3}) (\d\d) (\d{4,6})$/.exec(text) ?? []
  const date = new Date(0)
  date.setUTCFullYear(Number(year), MONTHS.indexOf(month) / 3, Number(day))
  const isExact = date.toUTCString().startsWith(`${weekday}, ${day} ${month} ${year} `)
  return isExact ? date.getTime() / DAY : NaN
}
