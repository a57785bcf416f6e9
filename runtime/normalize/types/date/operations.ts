import type { Operation, Refused } from '../../../ir/filter.js'
import { refusal } from '../../../ir/logic.js'
import { just } from '../../cases/cases.js'
import { compose, compute, toNumeric } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { asNumeric } from '../number/convert.js'
import {
  onDatabaseValue,
  refuseBuiltin,
  runBuiltin,
  type BuiltinCall,
  type Method,
  type MethodCall,
  type Table,
} from '../table.js'

/** How a part of a date follows its time, which decides how a comparison of it can be solved. */
type Course = 'rises' | 'by day' | 'within a day'

export const DATE = {
  methods: {
    getTime: onDatabaseValue(time),
    valueOf: onDatabaseValue(time),
    toISOString: onDatabaseValue(isoText),
    getFullYear: part('rises'),
    getUTCFullYear: part('rises', 'year'),
    getMonth: part('by day'),
    getUTCMonth: part('by day', 'month'),
    getDate: part('by day'),
    getUTCDate: part('by day', 'day'),
    getDay: part('by day'),
    getUTCDay: part('by day', 'weekday'),
    getHours: part('within a day'),
    getUTCHours: part('within a day', 'hours'),
    getMinutes: part('within a day'),
    getUTCMinutes: part('within a day', 'minutes'),
    getSeconds: part('within a day'),
    getUTCSeconds: part('within a day', 'seconds'),
    getMilliseconds: part('within a day'),
    getUTCMilliseconds: part('within a day', 'milliseconds'),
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
  return just({
    kind: 'database',
    type: 'string',
    scalar: notInDatabase(call),
    monotone,
    whole: true,
  })
}

/** A getter. Without an `operation`, as in local time, it translates only where it can be solved. */
function part(course: Course, operation?: Operation): Method {
  return onDatabaseValue((call) => {
    const { self, name, context } = call
    const read = (at: number): number => new Date(at)[name as 'getDay']()
    const column = self.scalar.kind === 'column' ? self.scalar : undefined
    if (course === 'by day') context.readsDays = true
    return just({
      kind: 'database',
      type: 'number',
      scalar: column && operation ? compute('number', operation, self).scalar : notInDatabase(call),
      monotone: course === 'rises' ? compose(self.monotone, read) : undefined,
      byDay: column && course === 'by day' ? { column, at: read } : undefined,
      whole: true,
    })
  })
}

function notInDatabase({ name, origin }: MethodCall): Refused {
  return refusal(
    origin,
    `The database cannot work out ${name}() here.`,
    'Compare the date with a range, or use a getUTC…() method on the column itself.',
  )
}

function newDate(call: BuiltinCall): Evaluation {
  const [from] = call.args
  if (typeOf(from) === 'date') return just(from)
  if (typeOf(from) !== 'number') return refuseBuiltin(call)
  return asNumeric(
    from,
    (number) => {
      if (number.kind === 'known') return runBuiltin('new Date', [number.value])
      const { scalar } = compute('number', 'trunc', number)
      const monotone = compose(number.monotone, (at: number) => +new Date(at))
      return just({ kind: 'database', type: 'date', scalar, monotone })
    },
    call.origin,
  )
}
