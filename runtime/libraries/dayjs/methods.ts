import type { Kit, Recipe } from '../../predicates/libraries.js'
import { both, compareDates, either, not, SECOND, timeOf, type Clock } from '../times.js'
import { add, diff, edge } from './calculate.js'
import { momentOf, MOMENTS, objectOf, type Dayjs, type Moment, type Utils } from './moment.js'

type Method = (kit: Kit, self: Moment, ...args: unknown[]) => unknown

/** The methods that translate. Those of plugins do so only where the plugin is loaded. */
export const METHODS: Readonly<Record<string, Method>> = {
  clone: (kit, self) => instance(kit, self),
  add: (kit, self, amount, unit) => moved(kit, self, add(kit, self, amount, unit, 1)),
  subtract: (kit, self, amount, unit) => moved(kit, self, add(kit, self, amount, unit, -1)),
  startOf: (kit, self, unit) => moved(kit, self, edge(kit, self, 'start', unit)),
  endOf: (kit, self, unit) => moved(kit, self, edge(kit, self, 'end', unit)),
  diff: (kit, self, other, unit, asFraction) =>
    diff(kit, self, momentOf(kit, self.utils, other), unit, asFraction),
  isBefore,
  isAfter,
  isSame,
  isSameOrBefore: (...args) => either(args[0], isSame(...args), () => isBefore(...args)),
  isSameOrAfter: (...args) => either(args[0], isSame(...args), () => isAfter(...args)),
  isBetween,
  isToday: onDay('isToday', 0),
  isTomorrow: onDay('isTomorrow', 1),
  isYesterday: onDay('isYesterday', -1),
  isValid: (kit, { date }) => not(kit, kit.call(Number.isNaN, timeOf(kit, date))),
  year: part('year', 'FullYear'),
  month: part('month', 'Month'),
  date: part('date', 'Date'),
  day: part('day', 'Day'),
  hour: part('hour', 'Hours'),
  minute: part('minute', 'Minutes'),
  second: part('second', 'Seconds'),
  millisecond: part('millisecond', 'Milliseconds'),
  valueOf: (kit: Kit, { date }: Moment) => timeOf(kit, date),
  unix: (kit, { date }) => kit.call(Math.floor, kit.operate(timeOf(kit, date), '/', SECOND)),
  toDate: (kit, { date }) => kit.date(date),
  toISOString: (kit, { date }) => kit.method(date, 'toISOString'),
  utc: onClock('utc', 'UTC'),
  local: onClock('local', ''),
}

/** The position of each method's first argument that must be the same for every row. */
const FIXED_FROM: Readonly<Record<string, number>> = { startOf: 0, endOf: 0, isBetween: 2 }

export function recipeOf(self: Moment, name: string): Recipe {
  return (kit, ...args) => {
    const method = Object.hasOwn(METHODS, name) ? METHODS[name] : undefined
    const support = method && kit.pin(supportFor, self.utils, name)
    const isFixed = !args.slice(FIXED_FROM[name] ?? 1).some(kit.dependsOnRow)
    if (!method || support === 'missing' || !isFixed) return refuseMethod(kit, name)
    if (support === 'mutable') {
      return kit.refuse(
        'The badMutable plugin of dayjs has no translation.',
        'Compare the dates themselves.',
      )
    }
    return method(kit, self, ...args)
  }
}

function supportFor(utils: Utils, name: string): 'missing' | 'mutable' | 'full' {
  const probe = objectOf(utils, 0)
  if (!(name in probe)) return 'missing'
  return probe.add(0, 'ms') === probe ? 'mutable' : 'full'
}

/** A moment as the value that the user's code goes on with. */
export function instance(kit: Kit, moment: Moment): unknown {
  const methods = (name: string): Recipe => recipeOf(moment, name)
  MOMENTS.set(methods, moment)
  return kit.instance(moment.date, methods)
}

function moved(kit: Kit, self: Moment, date: unknown): unknown {
  // An object made from the row is taken to have the global locale.
  if (self.real && kit.pin(hasOwnLocale, self.real)) return refuseMethod(kit, 'add')
  return instance(kit, { ...self, date, real: undefined })
}

function hasOwnLocale(real: Dayjs): boolean {
  return real.$L !== objectOf(real.$utils(), 0).$L
}

function refuseMethod(kit: Kit, name: string): unknown {
  return kit.refuse(
    `${name}() of dayjs has no translation for a date from the row and these arguments.`,
    'docs/dates.md lists the methods that translate.',
  )
}

function isBefore(kit: Kit, self: Moment, other?: unknown, unit?: unknown): unknown {
  const { date } = momentOf(kit, self.utils, other)
  return compareDates(kit, edge(kit, self, 'end', unit), '<', date)
}

function isAfter(kit: Kit, self: Moment, other?: unknown, unit?: unknown): unknown {
  const { date } = momentOf(kit, self.utils, other)
  return compareDates(kit, edge(kit, self, 'start', unit), '>', date)
}

function isSame(kit: Kit, self: Moment, other?: unknown, unit?: unknown): unknown {
  const { date } = momentOf(kit, self.utils, other)
  if (unit === undefined) return compareDates(kit, self.date, '===', date)
  return both(kit, compareDates(kit, edge(kit, self, 'start', unit), '<=', date), () =>
    compareDates(kit, edge(kit, self, 'end', unit), '>=', date),
  )
}

/** The ends may come in either order. Brackets such as '[)' say which of them count. */
function isBetween(kit: Kit, self: Moment, ...[first, last, unit, brackets]: unknown[]): unknown {
  const [opening, closing] = kit.pin(String, brackets || '()')
  const isPast = (end: unknown, isOpen: boolean, way: Method, otherWay: Method): unknown =>
    isOpen ? way(kit, self, end, unit) : not(kit, otherWay(kit, self, end, unit))
  const runs = (onwards: Method, backwards: Method): unknown =>
    both(kit, isPast(first, opening === '(', onwards, backwards), () =>
      isPast(last, closing === ')', backwards, onwards),
    )
  return either(kit, runs(isAfter, isBefore), () => runs(isBefore, isAfter))
}

/** The plugins compare the date that each object shows on its own clock. */
function onDay(name: string, daysLater: number): Method {
  return (kit, self) => {
    if (self.clock) return refuseMethod(kit, name)
    const day = kit.perform(dayFromNow, self.utils, daysLater)
    return kit.operate(kit.method(self.date, 'toDateString'), '===', day)
  }
}

function dayFromNow(utils: Utils, days: number): string {
  return objectOf(utils, undefined).add(days, 'day').toDate().toDateString()
}

function part(name: string, suffix: string): Method {
  return (kit, { date, clock }, value) =>
    value === undefined ? kit.method(date, `get${clock}${suffix}`) : refuseMethod(kit, name)
}

function onClock(name: string, clock: Clock): Method {
  return (kit, self, keepsTime) =>
    keepsTime ? refuseMethod(kit, name) : instance(kit, { ...self, clock })
}
