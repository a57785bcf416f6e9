import { isInUtc, SETTERS } from '../../../ir/dates.js'
import type { DayGetter, Operation, Refused } from '../../../ir/filter.js'
import { refusal } from '../../../ir/filters/logic.js'
import { DAY } from '../../../schema/domain.js'
import { andThen, attempt, just, known, plain } from '../../cases/cases.js'
import { compose, compute, toNumeric } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { asNumeric } from '../number/convert.js'
import {
  onDatabaseValue,
  refuseBuiltin,
  runBuiltin,
  type BuiltinCall,
  type MethodCall,
  type Table,
} from '../table.js'
import { countOf, toWall } from './clock.js'
import { newYear } from './next-change.js'
import { setter } from './setters.js'

/** How a part of a date follows its time, which decides how a comparison of it can be solved. */
type Course = 'rises' | 'by day' | 'within a day'

export const DATE = {
  methods: {
    getTime: onDatabaseValue(time),
    valueOf: onDatabaseValue(time),
    toISOString: onDatabaseValue(isoText),
    toDateString: onDatabaseValue(dayText),
    ...getters('FullYear', 'rises', 'year'),
    ...getters('Month', 'by day', 'month'),
    ...getters('Date', 'by day', 'day'),
    ...getters('Day', 'by day', 'weekday'),
    ...getters('Hours', 'within a day', 'hours'),
    ...getters('Minutes', 'within a day', 'minutes'),
    ...getters('Seconds', 'within a day', 'seconds'),
    ...getters('Milliseconds', 'within a day', 'milliseconds'),
    ...Object.fromEntries([...SETTERS].map((name) => [name, setter])),
    setTime,
  },
  builtins: { 'new Date': newDate },
} satisfies Table

function time({ self }: MethodCall<DatabaseValue>): Evaluation {
  return just(toNumeric(self) as DatabaseValue)
}

function isoText(call: MethodCall<DatabaseValue>): Evaluation {
  const monotone = compose(call.self.monotone, (at: number) => {
    const text = new Date(at).toJSON() ?? ''
    // Other years are written with a sign, and are out of order as text.
    return /^\d/.test(text) ? text : NaN
  })
  const isColumn = call.self.scalar.kind === 'column'
  return just({
    kind: 'database',
    type: 'string',
    scalar: isColumn ? compute('string', 'isoText', call.self).scalar : notInDatabase(call),
    monotone,
    whole: true,
  })
}

/** A part's two getters. The database has only UTC, so a local one translates only where it can be solved. */
function getters(part: string, course: Course, operation: Operation): Table['methods'] {
  const getter = onDatabaseValue((call) => {
    const { self, name, context } = call
    const read = (at: number): number => new Date(at)[name as 'getDay']()
    const column = self.scalar.kind === 'column' ? self.scalar : undefined
    const isUtc = name.includes('UTC') || isInUtc()
    if (course === 'by day') context.readsDays = true
    return just({
      kind: 'database',
      type: 'number',
      scalar: column && isUtc ? compute('number', operation, self).scalar : notInDatabase(call),
      monotone: course === 'rises' ? compose(self.monotone, read, newYear(name)) : undefined,
      byDay:
        column && course === 'by day'
          ? { column, getter: name as DayGetter, at: Number }
          : undefined,
      part: { of: self, getter: name, plus: plain(0) },
      whole: true,
    })
  })
  return { [`get${part}`]: getter, [`getUTC${part}`]: getter }
}

function notInDatabase({ name, origin }: MethodCall): Refused {
  return refusal(
    origin,
    `The database cannot work out ${name}() here.`,
    'Compare the date with a range. On the column itself, use a getUTC…() method or run with TZ=UTC.',
  )
}

function setTime({ args: [to], origin }: MethodCall): Evaluation | undefined {
  if (!to) return known(NaN)
  return asNumeric(to, origin, (number) => {
    if (number.kind === 'known') return attempt(() => new Date(0).setTime(number.value as number))
    const date = newDate({ name: 'new Date', args: [number], origin })
    return andThen(date, (each) => just(toNumeric(each as DatabaseValue) as DatabaseValue))
  })
}

function newDate(call: BuiltinCall): Evaluation {
  const [from] = call.args
  if (typeOf(from) === 'date') return just(from)
  if (typeOf(from) !== 'number') return refuseBuiltin(call)
  return asNumeric(from, call.origin, (number) => {
    if (number.kind === 'known') return runBuiltin('new Date', [number.value])
    const isTime = number.whole && number.scalar.kind === 'computed'
    const { scalar } = isTime ? number : compute('number', 'trunc', number)
    const monotone = compose(number.monotone, (at: number) => +new Date(at))
    return just({ kind: 'database', type: 'date', scalar, monotone })
  })
}

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec'

/** `toDateString()`. Two such texts are equal just where their days are. */
function dayText(call: MethodCall<DatabaseValue>): Evaluation {
  const refused = notInDatabase(call)
  const number = countOf(DAY, toWall(toNumeric(call.self)!, refused)) as DatabaseValue
  return just({ kind: 'database', type: 'string', scalar: refused, day: { number, parse: dayIn } })
}

/** The day for which `toDateString()` gives a text, or else NaN. */
function dayIn(text: string): number {
  const [, weekday, month = '', day, year] = /^(\w{3}) (\w{3}) (\d\d) (\d{4,6})$/.exec(text) ?? []
  const date = new Date(0)
  date.setUTCFullYear(Number(year), MONTHS.indexOf(month) / 3, Number(day))
  const isExact = date.toUTCString().startsWith(`${weekday}, ${day} ${month} ${year} `)
  return isExact ? date.getTime() / DAY : NaN
}
