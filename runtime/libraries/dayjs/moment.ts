import type { Kit } from '../../predicates/libraries.js'
import type { Clock } from '../times.js'

/** What is used of a real dayjs object. The names with `$` are those that its plugins rely on. */
export interface Dayjs {
  readonly $u?: boolean
  readonly $L?: string
  readonly $offset?: number
  $utils(): Utils
  toDate(): Date
  add(amount: unknown, unit: unknown): Dayjs
  startOf(unit: unknown): Dayjs
  endOf(unit: unknown): Dayjs
  diff(other: Dayjs, unit: unknown, asFraction: unknown): number
}

/** These come from the app's own copy of dayjs, with its plugins and its locale. */
export interface Utils {
  /** The full name of a unit: 'day' for 'd' or 'days'. */
  p(unit: unknown): string
  /** `dayjs(value)`, in the mode of another object. */
  w(value: unknown, like: { $u?: boolean }): Dayjs
}

/** A dayjs object, whose date may come from the row. */
export interface Moment {
  readonly utils: Utils
  readonly date: unknown
  readonly clock: Clock
  /** The object itself, if it does not depend on the row. */
  readonly real?: Dayjs | undefined
}

export function realMoment(kit: Kit, real: Dayjs): Moment {
  const [utils, date] = [kit.perform(utilsOf, real), kit.perform(dateOf, real)]
  return { utils, date, clock: kit.get(real, '$u') ? 'UTC' : '', real }
}

function utilsOf(real: Dayjs): Utils {
  return real.$utils()
}

function dateOf(real: Dayjs): Date {
  return real.toDate()
}

/** The real object for a value. */
export function objectOf(utils: Utils, value: unknown, clock: Clock = ''): Dayjs {
  return utils.w(value, clock ? { $u: true } : {})
}

/** The moment behind each table of methods that has been given to a value from the row. */
export const MOMENTS = new WeakMap<object, Moment>()

/** `dayjs(value)`. */
export function momentOf(kit: Kit, utils: Utils, value: unknown): Moment {
  if (!kit.dependsOnRow(value)) return realMoment(kit, kit.perform(objectOf, utils, value))
  const methods = kit.methodsOf(value)
  const moment = methods && MOMENTS.get(methods)
  return moment ?? { utils, date: kit.date(parsed(kit, value)), clock: '' }
}

function now(): number {
  return Date.now()
}

/** Where dayjs reads a value otherwise than `new Date` does. */
function parsed(kit: Kit, value: unknown): unknown {
  const absent = (): unknown =>
    kit.choose(
      kit.operate(value, '===', null),
      () => NaN,
      () => kit.perform(now),
    )
  const present = (): unknown =>
    kit.choose(
      kit.operate(kit.typeOf(value), '===', 'string'),
      () =>
        kit.refuseText(
          value,
          'The database cannot parse text as dayjs does.',
          "Give dayjs a date. For a document's field, name its type in the option `types`.",
        ),
      () => value,
    )
  return kit.choose(kit.operate(value, '==', null), absent, present)
}
