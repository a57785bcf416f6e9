import type { Literal } from '../../normalize/filter.js'
import type { Field } from '../../schema/model.js'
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
  | 'Money'
  | 'Date'
  | 'Time'
  // Has microseconds, which a Date drops.
  | 'micro'

export function storageOf(field: Field, { family }: Dialect): Storage | undefined {
  const native = field.kind === 'scalar' && field.native
  if (!native) return undefined
  const { name, args } = native
  const postgresql = family === 'postgresql'
  if (/^(Time|DateTime)/.test(name)) {
    const digits = Number(args[0] ?? (family === 'mysql' || name === 'DateTime' ? 0 : 6))
    return /^Time(tz)?$/.test(name) ? 'Time' : digits > 3 ? 'micro' : undefined
  }
  if (/^(Xml|Inet|UniqueIdentifier)$/.test(name) || (postgresql && name.endsWith('Bit'))) {
    beyond(`compare @db.${name} as text`)
  }
  if (name === 'Float4') return 'Real'
  const special = name === 'Date' || (postgresql && /^(Uuid|Citext|Char|Real|Money)$/.test(name))
  return special ? (name as Storage) : undefined
}

const DAY = 86_400_000
const YEAR_0 = -62_167_219_200_000
const YEAR_1 = YEAR_0 + 366 * DAY
export const LAST_TIME = 253_402_300_799_999
const MAX_REAL = 3.4028235e38

/**
 * The value itself if the column can hold it. Otherwise a neighbour that it can hold, with no such
 * value between the two.
 */
export function nearest(value: Literal, storage: Storage | undefined, dialect: Dialect): Literal {
  if (value instanceof Date) {
    // Adapters send other years as text that the database misreads.
    const first = storage === 'Time' ? 0 : dialect.family === 'postgresql' ? YEAR_1 : YEAR_0
    let time = Math.max(first, Math.min(+value, storage === 'Time' ? DAY - 1 : LAST_TIME))
    if (storage === 'Date') time = Math.floor(time / DAY) * DAY
    return time === +value ? value : new Date(time)
  }
  if (typeof value === 'string') {
    if (storage === 'Money') return value.replace(/(\.\d\d)\d+/, '$1')
    return dialect.family === 'sqlite' && value.length > 15 ? asDouble(value) : value
  }
  return storage === 'Real' ? asReal(value as number) : value
}

/** SQLite keeps a decimal as a double. */
function asDouble(digits: string): string {
  const near = String(Number(digits))
  if (Math.abs(+near) < 2 ** 53 && !near.includes('e')) return near
  return /[1-9][\d.]{15,}[1-9]/.test(digits) ? beyond('compare this many digits on SQLite') : digits
}

function asReal(value: number): number {
  const real = Math.fround(Math.max(-MAX_REAL, Math.min(value, MAX_REAL)))
  for (let digits = 1; ; digits++) {
    const shown = Number(real.toPrecision(digits))
    // PostgreSQL never prints a form that lies just halfway between two values.
    if ([1 - 1e-15, 1 + 1e-15].every((by) => Math.fround(shown * by) === real)) return shown
  }
}

/** For dates, numbers, and decimals as digits. */
export function isBelow(a: Literal, b: Literal): boolean {
  if (typeof a !== 'string') return a < b
  const scaled = (digits: string): bigint => {
    const [whole, fraction = ''] = digits.split('.')
    return BigInt(whole + fraction.padEnd(a.length + (b as string).length, '0'))
  }
  return scaled(a) < scaled(b as string)
}

/** Prisma rounds a large number to 16 digits, unless it comes as a decimal. */
export function bindable(value: Literal): unknown {
  return typeof value === 'number' && Math.abs(value) > 2 ** 53 && +value.toPrecision(15) !== value
    ? tagged('Decimal', String(value))
    : value
}
