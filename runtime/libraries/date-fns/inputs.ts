import { addDays, toDate } from 'date-fns'
import type { AnyFunction } from '../../ir/attachment.js'
import { isInUtc, type CalendarStep } from '../../ir/dates.js'
import type { Kit, Recipe } from '../../predicates/libraries.js'

// How date-fns reads its arguments, which differs between its versions.

/** A function is given as `{ addDays }`, since a minifier changes its own name but not the key. */
export type Entry = readonly [named: Record<string, AnyFunction>, recipe: Recipe]

/** Version 2 rounds amounts, takes no text or null, and throws on an interval that runs backwards. */
export const IS_VERSION_2 = Number.isNaN(addDays(new Date(0), null as unknown as number).getTime())

/** Before version 4, null is an invalid date and not the start of 1970. */
const NULL_IS_INVALID = Number.isNaN(toDate(null as unknown as Date).getTime())

export function dateOf(kit: Kit, value: unknown): unknown {
  if (!kit.dependsOnRow(value)) return kit.perform(toDate, value as Date)
  if (!NULL_IS_INVALID) return kit.date(value)
  const isText = IS_VERSION_2 && kit.operate(kit.typeOf(value), '===', 'string')
  const otherwise = (): unknown => nullAsNaN(kit, value)
  return kit.date(kit.choose(isText, () => NaN, otherwise))
}

export function amountOf(kit: Kit, value: unknown): unknown {
  if (IS_VERSION_2) return kit.call(Math.trunc, nullAsNaN(kit, value))
  return kit.call(Number, value)
}

function nullAsNaN(kit: Kit, value: unknown): unknown {
  return kit.choose(
    kit.operate(value, '===', null),
    () => NaN,
    () => value,
  )
}

export function optionOf(kit: Kit, options: unknown, name: string): unknown {
  return options === undefined || options === null ? undefined : kit.get(options, name)
}

/**
 * Leaves the work to the real function, which the query runs to find its bounds. The recipe takes
 * `count` arguments, with dates already read, and then the options.
 */
export function onCalendar(
  name: string,
  fn: AnyFunction,
  count: number,
  traits: Omit<CalendarStep, 'run'>,
): Recipe {
  const run = (...values: unknown[]): Date | number => {
    const [weekStartsOn, locale, roundingMethod] = values.slice(count)
    const args = [...values.slice(0, count), { weekStartsOn, locale, roundingMethod }]
    return Reflect.apply(fn, undefined, args) as Date | number
  }
  const step = { ...traits, run }
  return (kit, ...args) => {
    const given = Array.from({ length: count }, (_, index) => args[index])
    const options = args[count] ? OPTIONS.map((key) => kit.get(args[count], key)) : []
    return kit.onCalendar(`${name}()`, step, ...given, ...options)
  }
}

const OPTIONS = ['weekStartsOn', 'locale', 'roundingMethod']

/** For a function that walks from day to day. Where a zone skips a midnight, it may never stop. */
export function onlyInUtc(name: string, recipe: Recipe): Recipe {
  return (kit, ...args) =>
    kit.perform(isInUtc)
      ? recipe(kit, ...args)
      : kit.refuse(
          `${name}() translates for a date from the row only when the process is in UTC.`,
          'Apply it to the plain date instead, or run with TZ=UTC.',
        )
}

export function anyChoosesZone(kit: Kit, values: readonly unknown[]): boolean {
  return values.some((value) => !kit.dependsOnRow(value) && kit.pin(choosesZone, value))
}

/** Whether an argument makes date-fns work in another zone than the process's. */
function choosesZone(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (!('getHours' in value)) return (value as { in?: unknown }).in !== undefined
  // A date from another realm has other functions, which are native too.
  return (
    value.getHours !== Date.prototype.getHours && !`${value.getHours}`.includes('[native code]')
  )
}

export function refuseZone(kit: Kit): unknown {
  return kit.refuse(
    'A TZDate, a UTCDate and the option `in` have no translation beside a date from the row.',
    'Work out the bounds in that zone first, and pass them as new Date(bound).',
  )
}

/** The entries of several functions whose recipes are made in one way. */
export function entries(
  functions: Record<string, AnyFunction>,
  recipeOf: (name: string, fn: AnyFunction) => Recipe,
): Entry[] {
  return Object.entries(functions).map(([name, fn]) => [{ [name]: fn }, recipeOf(name, fn)])
}
