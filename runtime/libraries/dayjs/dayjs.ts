import type { AnyFunction } from '../../ir/attachment.js'
import type { Known, Recipe } from '../../predicates/libraries.js'
import { SECOND, type Clock } from '../times.js'
import { instance, METHODS, recipeOf } from './methods.js'
import { momentOf, realMoment, type Dayjs, type Utils } from './moment.js'

interface Factory {
  (value?: unknown): Dayjs
  utc?(value: unknown): Dayjs
  readonly unix: unknown
}

const FACTORY: Known = { name: 'dayjs', recipeOf: (fn) => making(fn as unknown as Factory) }
const UTC: Known = { name: 'dayjs.utc', recipeOf: (_, dayjs) => making(dayjs as Factory, 'UTC') }
const UNIX: Known = {
  name: 'dayjs.unix',
  recipeOf: (_, dayjs) => (kit, seconds) =>
    making(dayjs as Factory)(kit, kit.operate(seconds, '*', SECOND)),
}

const ON_OBJECTS = Object.keys(METHODS).map((name): [string, Known] => [
  name,
  {
    name: `.${name}`,
    recipeOf:
      (_, real) =>
      (kit, ...args) =>
        recipeOf(realMoment(kit, real as Dayjs), name)(kit, ...args),
  },
])

/**
 * dayjs is known by its looks and never imported. An app may hold several copies, such as `dayjs`
 * and `dayjs/esm`, each with its own plugins.
 */
export function dayjsFunction(fn: AnyFunction, receiver: unknown): Known | undefined {
  if (isFactory(fn)) return FACTORY
  if (isFactory(receiver))
    return fn === receiver.utc ? UTC : fn === receiver.unix ? UNIX : undefined
  if (!isDayjs(receiver)) return undefined
  return ON_OBJECTS.find(([name]) => Reflect.get(receiver, name) === fn)?.[1]
}

function making(dayjs: Factory, clock?: Clock): Recipe {
  return (kit, value, format) => {
    if (format !== undefined) {
      return kit.refuse(
        'dayjs() translates only with a date as its one argument.',
        'Pass the column alone.',
      )
    }
    // This is one of the values among which the row picks.
    if (!kit.dependsOnRow(value)) return kit.perform(make, dayjs, clock, value)
    const moment = momentOf(kit, kit.perform(utilsOf, dayjs), value)
    return instance(kit, { ...moment, clock: clock ?? moment.clock })
  }
}

function make(dayjs: Factory, clock: Clock | undefined, value: unknown): unknown {
  return clock ? dayjs.utc?.(value) : dayjs(value)
}

function utilsOf(dayjs: Factory): Utils {
  return (dayjs.prototype as Dayjs).$utils()
}

function isFactory(value: unknown): value is Factory {
  return typeof value === 'function' && 'isDayjs' in value && isDayjs(value.prototype)
}

function isDayjs(value: unknown): value is Dayjs {
  return typeof (value as Partial<Dayjs> | undefined)?.$utils === 'function'
}
