import type { Literal } from '../../ir/filter.js'
import type { Field } from '../../ir/model.js'
import type { Dialect } from './dialect.js'
import { beyond, tagged } from './target.js'

/** How a native type makes the database compare otherwise than JavaScript does. */
export type Storage =
  | 'Uuid'
  | 'Citext'
  // Read with its padding, and compared without.
  | 'Char'
  // Read as its shortest decimal form, and compared with a value rounded to single precision.
  | 'Real'
  | 'Time'
  // Has microseconds, which a Date drops.
  | 'micro'

export function storageOf(field: Field, { family }: Dialect): Storage | undefined {
  const native = field.kind === 'scalar' && field.native
  if (!native) return undefined
  const { name, args } = native
  const postgresql = family === 'postgresql'
  if (name.includes('Time')) {
    const isFine = Number(args[0] ?? (family === 'mysql' ? 0 : 6)) > 3
    return isFine ? 'micro' : /^Time(tz)?$/.test(name) ? 'Time' : undefined
  }
  if (/Xml|Inet|Unique/.test(name) || (postgresql && name.endsWith('Bit'))) {
    beyond(`compare @db.${name} as text`)
  }
  if (name === 'Float4') return 'Real'
  return postgresql && /^(Uuid|Citext|Char|Real)$/.test(name) ? (name as Storage) : undefined
}

const YEAR_1 = -62_135_596_800_000
const MAX_REAL = 3.4028235e38

/** The value itself if the column can hold it, and otherwise the nearest that it can. */
export function nearest(value: Literal, storage: Storage | undefined, dialect: Dialect): Literal {
  if (storage === 'Real') {
    const real = Math.fround(Math.max(-MAX_REAL, Math.min(value as number, MAX_REAL)))
    for (let digits = 1; ; digits++) {
      const shown = Number(real.toPrecision(digits))
      // PostgreSQL never prints a form that lies just halfway between two values.
      if ([1 - 1e-15, 1 + 1e-15].every((by) => Math.fround(shown * by) === real)) return shown
    }
  }
  const isYear0 = typeof value === 'object' && +value < YEAR_1 && dialect.family === 'postgresql'
  return isYear0 ? new Date(YEAR_1) : value
}

/** Prisma rounds a bare number to 16 digits: 6.19 always, and 7.10 in Json and in some lists. */
export function hasTooManyDigits(value: unknown): boolean {
  return typeof value === 'number' && value !== (value | 0) && +value.toPrecision(16) !== value
}

export function bindable(value: Literal): unknown {
  return hasTooManyDigits(value) ? tagged('Decimal', `${value}`) : value
}
