import type { Column } from '../../ir/filter.js'
import { jsonStep } from '../../schema/json-path.js'
import { all, any } from './combine.js'
import { fieldOf } from './path.js'
import { hasTooManyDigits } from './storage.js'
import { beyond, tagged, type Build, type Part, type Where } from './target.js'

type Path = readonly (string | number)[]

/** The filters of the value at one path of a Json field. */
interface Place {
  /** Never holds where there is no value. */
  passes(filter: Where): Where
  /**
   * For the operators that Prisma pairs with a type check. `NOT` does not negate that check: either
   * way they hold only for a value of their type.
   */
  typed(filter: Where, holds?: boolean): Where
  /** Whether the value is an array with an item. */
  hasItem(holds: boolean): Where
  /** Completes a `where` made of the above. `absent` is the answer where there is no value. */
  answer(part: Part, absent: boolean): Part
}

export function placeOf(column: Column, build: Build): Place {
  const path = column.path!
  const { name } = fieldOf(column)
  const { family } = build.dialect
  const sqlite = family === 'sqlite'
  const postgresql = family === 'postgresql'
  if (!sqlite && !postgresql && family !== 'mysql') beyond(`read Json on ${family}`)
  // MariaDB finds no key that starts with a minus.
  const isOdd = (key: string): boolean =>
    /[\0\p{Cs}]/u.test(key) || (family === 'mysql' && key[0] === '-')
  if (path.map(String).some(isOdd)) beyond('spell this Json key')

  const spell = (keys: Path): string[] | string =>
    postgresql
      ? keys.map(String)
      : `$${keys.map((key) => jsonStep(build.target.model.schema, key)).join('')}`
  const at = (spelt: unknown, filter: Where): Where => ({ [name]: { path: spelt, ...filter } })
  const exists = (spelt: unknown, holds: boolean): Where =>
    at(spelt, { [holds ? 'not' : 'equals']: tagged('Enum', 'DbNull') })
  // PostgreSQL reads this odd key as index 0, which an object does not answer to.
  const hasItem = (keys: Path, holds: boolean): Where =>
    exists(postgresql ? spell([...keys, '\t+00']) : spell(keys) + (sqlite ? '[0]' : '[*]'), holds)

  // PostgreSQL confuses keys with indexes, and MySQL takes any other value for an array of one.
  const guards = (holds: boolean): Where[] =>
    path.flatMap<Where>((key, depth) =>
      (postgresql ? /^\s*[-+]?\d+$/.test(`${key}`) : !sqlite && key === 0)
        ? hasItem(path.slice(0, depth), holds === (typeof key === 'number'))
        : [],
    )

  const passes = (filter: Where): Where => at(spell(path), filter)
  return {
    passes,
    typed(filter, holds = true) {
      if (build.target.reversed) beyond('check a Json type under NOT')
      return holds ? passes(filter) : { NOT: passes(filter) }
    },
    hasItem: (holds) => hasItem(path, holds),
    answer: (part, absent) =>
      absent
        ? any([part, exists(spell(path), false), ...guards(false)])
        : all([part === true ? exists(spell(path), true) : part, ...guards(true)]),
  }
}

/** The form that keeps every digit works for equality only. */
export function asBound(value: unknown): unknown {
  return hasTooManyDigits(value) ? beyond('compare Json with a number of 17 digits') : value
}

/** Keeps every digit, and an exponent as SQLite stores it. */
export function asEqual(value: unknown): unknown {
  const isLong = typeof value === 'number' && /e|.{17}/.test(`${value}`)
  return isLong ? tagged('Json', `${value}`) : value
}
