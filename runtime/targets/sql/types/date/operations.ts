import type { Cases, Column, Scalar, Value } from '../../../../ir/filter.js'
import { stored } from '../../tables/columns.js'
import { bind, type Context } from '../../template/context.js'
import { toDouble } from '../number/casts.js'
import { asText } from '../text/forms.js'
import type { Call, OperationTable, Writer } from '../writer.js'
import { partOfColumn, partOfDate, type DatePart } from './parts.js'
import { storesMilliseconds } from './stored.js'

/** The operations on dates. */
export const DATE_OPERATIONS = {
  time: reading('time'),
  year: reading('year'),
  month: reading('month'),
  day: reading('day'),
  weekday: reading('weekday'),
  hours: reading('hours'),
  minutes: reading('minutes'),
  seconds: reading('seconds'),
  milliseconds: reading('milliseconds'),
  isoText: (context, { args }) =>
    asText(context, partOfColumn(context, 'isoText', args[0] as Column)),
} satisfies OperationTable

function reading(part: DatePart): Writer {
  return (context, { args, render, asNumber }) => {
    const date = args[0]!
    if (date.kind === 'cases') return render(partOfEachArm(part, date))
    if (date.kind === 'column') return asNumber(partOfColumn(context, part, date))
    return toDouble(context, bind(context, partOfDate(part, (date as Value).value as Date)))
  }
}

/** A subtraction of two columns' times, which MySQL does faster in one step. */
export function timeBetween(context: Context, { args, asNumber }: Call): string | undefined {
  if (context.dialect !== 'mysql') return undefined
  const [end, start] = args.map((time) => {
    const date = time.kind === 'computed' && time.operation === 'time' ? time.args[0]! : time
    return date.kind === 'column' && date.type === 'date' && storesMilliseconds(date) && date
  })
  if (!end || !start) return undefined
  const between = `TIMESTAMPDIFF(MICROSECOND, ${stored(context, start)}, ${stored(context, end)})`
  return asNumber(`${between} DIV 1000`)
}

/** A part is read from a column as it is stored, so the reading moves inside the choice. */
function partOfEachArm(part: DatePart, { arms, otherwise }: Cases): Cases {
  const read = (date: Scalar): Scalar => ({
    kind: 'computed',
    type: 'number',
    operation: part,
    args: [date],
  })
  return {
    kind: 'cases',
    type: 'number',
    arms: arms.map(({ when, value }) => ({ when, value: read(value) })),
    otherwise: read(otherwise),
  }
}
