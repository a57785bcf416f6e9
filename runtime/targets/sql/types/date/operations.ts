import type { Cases, Column, Scalar, Value } from '../../../../ir/filter.js'
import { bind } from '../../template/context.js'
import { toDouble } from '../number/casts.js'
import { asText } from '../text/forms.js'
import type { OperationTable, Writer } from '../writer.js'
import { partOfColumn, partOfDate, type DatePart } from './parts.js'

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
  return (context, { args, render }) => {
    const date = args[0]!
    if (date.kind === 'cases') return render(partOfEachArm(part, date))
    const sql =
      date.kind === 'column'
        ? partOfColumn(context, part, date)
        : bind(context, partOfDate(part, (date as Value).value as Date))
    return toDouble(context, sql)
  }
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
