import type { Domain } from './native-type.js'
import { nearestWhole } from './numbers.js'

export const DAY = 86_400_000

/** Prisma reads and writes only years of four digits. */
export const YEAR_0 = Date.parse('0000-01-01')
export const YEAR_1 = Date.parse('0001-01-01')
export const YEAR_10000 = Date.UTC(10_000, 0)

/** The times from `first` up to but not including `end`, at every `step` milliseconds. */
export function dates(first: number, end: number, step = 1): Domain {
  return {
    min: BigInt(first / step),
    max: BigInt(end / step - 1),
    literalAt: (index) => new Date(Number(index) * step),
    indexNear: (time) => nearestWhole(time / step),
    has: (time) => typeof time === 'number' && time >= first && time < end && time % step === 0,
  }
}

export const ALL_DATES = dates(YEAR_0, YEAR_10000)

/** SQL Server's `datetime` counts 300 ticks to the second, which the client rounds to milliseconds. */
export function ticks(first: number, end: number): Domain {
  const tickAt = (time: number): number => Math.round((time * 3) / 10)
  const timeAt = (tick: number): number => Math.round((tick * 10) / 3)
  return {
    min: BigInt(tickAt(first)),
    max: BigInt(tickAt(end) - 1),
    literalAt: (index) => new Date(timeAt(Number(index))),
    has: (time) =>
      typeof time === 'number' && time >= first && time < end && timeAt(tickAt(time)) === time,
  }
}
