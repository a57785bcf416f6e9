import type { AnyFunction } from '../../ir/attachment.js'
import type { Recipe } from '../../predicates/libraries.js'
import { SECOND, type Clock } from '../times.js'
import { instance, METHODS, recipeOf } from './methods.js'
import { momentOf, realMoment, type Dayjs } from './moment.js'

interface Factory {
  (value?: unknown): Dayjs
  utc?(value: unknown): Dayjs
  readonly unix: unknown
}

/**
 * dayjs is known by its looks and never imported. An app may hold several copies, such as `dayjs`
 * and `dayjs/esm`, each with its own plugins.
 */
export function dayjsRecipe(fn: AnyFunction, receiver: unknown): Recipe | undefined {
  if (isFactory(fn)) return making(fn)
  if (isFactory(receiver)) {
    if (fn === receiver.utc) return making(receiver, 'UTC')
    if (fn !== receiver.unix) return undefined
    return (kit, seconds) => making(receiver)(kit, kit.operate(seconds, '*', SECOND))
  }
  if (!isDayjs(receiver)) return undefined
  const name = Object.keys(METHODS).find((key) => Reflect.get(receiver, key) === fn)
  return name ? recipeOf(realMoment(receiver), name) : undefined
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
    if (!kit.dependsOnRow(value)) return clock ? dayjs.utc?.(value) : dayjs(value)
    const moment = momentOf(kit, dayjs().$utils(), value)
    return instance(kit, { ...moment, clock: clock ?? moment.clock })
  }
}

function isFactory(value: unknown): value is Factory {
  return typeof value === 'function' && 'isDayjs' in value && isDayjs(value.prototype)
}

function isDayjs(value: unknown): value is Dayjs {
  return typeof (value as Partial<Dayjs> | undefined)?.$utils === 'function'
}
