import type { Cases, Column, Scalar, Value } from '../../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../../schema/native/native.js'
import { stored } from '../../tables/columns.js'
import { bind, type Context } from '../../template/context.js'
import { toDouble } from '../number/casts.js'
import { asText } from '../text/forms.js'
import type { Call, OperationTable, Writer } from '../writer.js'
import { holdsText, isoTextOf, partOfColumn, partOfDate, type DatePart } from './parts.js'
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
  isoText: (context, { args }) => asText(context, isoTextOf(context, args[0] as Column)),
} satisfies OperationTable

function reading(part: DatePart): Writer {
  return (context, { args, render, asNumber }) => {
    const date = args[0]!
    if (date.kind === 'cases') return render(partOfEachArm(part, date))
    if (date.kind === 'column') return asNumber(partOfColumn(context, part, date))
    return toDouble(context, bind(context, partOfDate(part, (date as Value).value as Date)))
  }
}

/** A subtraction of two columns' times, where the database does that faster in one step. */
export function timeBetween(context: Context, { args, sql, asNumber }: Call): string | undefined {
  const [end, start] = args.map((time) => {
    const date = time.kind === 'computed' && time.operation === 'time' ? time.args[0]! : time
    const isFit = date.kind === 'column' && date.type === 'date' && storesMilliseconds(date)
    return isFit ? date : undefined
  })
  if (!end || !start || context.savesNesting) return undefined
  const [to, from] = [stored(context, end), stored(context, start)]
  if (context.dialect === 'mysql') {
    return asNumber(`TIMESTAMPDIFF(MICROSECOND, ${from}, ${to}) DIV 1000`)
  }
  if (context.dialect === 'postgresql') {
    if ([end, start].some((date) => nativeTypeOfColumn(date).quirk)) return undefined
    return `round(date_part('epoch', ${to}::timestamp - ${from}::timestamp) * 1000)`
  }
  const ofTexts = `round((julianday(${to}) - julianday(${from})) * 86400000)`
  return `CASE WHEN ${holdsText(to)} AND ${holdsText(from)} THEN ${ofTexts} ELSE ${sql(0)} - ${sql(1)} END`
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
