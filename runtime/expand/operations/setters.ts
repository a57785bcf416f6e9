import type { Term } from '../../ir/condition.js'
import { write } from '../branches/branch.js'
import type { Site } from '../state/expansion.js'
import { DateCopy, dateFrom } from '../values/date-copy.js'
import { refuse, termOf, Unknown } from '../values/unknown.js'

/** `date.setHours(…)` and its relatives, on a date from the row. */
export function callSetter(site: Site, date: Unknown, name: string, args: unknown[]): Unknown {
  const { expansion, origin } = site
  if (!(date instanceof DateCopy) || date.isKept) {
    return refuse(
      site,
      [date, ...args],
      `${name}() would change a date that the row, or other code, also holds.`,
      'Change a copy: const copy = new Date(date).',
    )
  }
  const terms = args.map((arg) => termOf(expansion, arg))
  const time: Term = { kind: 'method', of: date.term, name, args: terms, origin }
  write(expansion, date.cell, dateFrom(site, time))
  return new Unknown(time)
}
