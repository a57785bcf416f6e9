import type { Column, DynamicType, Literal, Test, TypeTest, Value } from '../../normalize/filter.js'
import { all, any } from './combine.js'
import { spend } from './limits.js'
import { fieldOf, through } from './path.js'
import { beyond, tagged, type Build, type Part, type Where } from './target.js'
import { collate, isStorable, patternsOf } from './text.js'

type Path = readonly (string | number)[]

/** A set of Json values. It gives the `where` for being in it, or with `false` its exact complement. */
export type Check = (holds: boolean) => Part

export const either =
  (checks: readonly Check[]): Check =>
  (holds) =>
    (holds ? any : all)(checks.map((check) => check(holds)))

export const not =
  (check: Check): Check =>
  (holds) =>
    check(!holds)

export const both = (...checks: Check[]): Check => not(either(checks.map(not)))

const INDEX = /^(0|[1-9]\d{0,8})$/

/** The values at `path` that pass a Prisma Json filter. Without one: those that are there at all. */
export function check(column: Column, path: Path, filter: Where | undefined, build: Build): Check {
  const { name } = fieldOf(column)
  const { family } = build.dialect

  const at =
    (written: unknown, operators: Where | undefined): Check =>
    (holds) => {
      const where = (rest: Where): Where => {
        spend(build, family === 'sqlite' ? 4 : 12 + 2 * path.length)
        // Without a path, text operators would see the quotes around a string.
        const bare = !path.length && family !== 'sqlite' && !/string_/.test(Object.keys(rest)[0]!)
        return { [name]: bare ? rest : { path: written, ...rest } }
      }
      const absent = tagged('Enum', 'DbNull')
      if (!operators) return where(holds ? { not: absent } : { equals: absent })
      return holds
        ? where(operators)
        : { OR: [where({ equals: absent }), { NOT: where(operators) }] }
    }

  if (path.some((key) => !isStorable(String(key), build))) return (holds) => !holds
  if (family === 'postgresql') {
    // PostgreSQL would take '-1' or '01' for an index too.
    const keys = path.map(String)
    const guards = keys.flatMap((key, depth) =>
      /^\s*[-+]?\d+$/.test(key) && !INDEX.test(key)
        ? [not(isType(column, keys.slice(0, depth), 'array', build))]
        : [],
    )
    return both(...guards, at(keys, filter))
  }
  if (family !== 'sqlite' && family !== 'mysql') beyond(`read Json on ${family}`)

  // In JavaScript `[0]` is an index or a key. These paths have a spelling for each.
  const from =
    (written: string, depth: number): Check =>
    (holds) => {
      if (depth === path.length) return at(written, filter)(holds)
      const key = String(path[depth])
      const quoted = JSON.stringify(key)
      const spelt = family === 'sqlite' ? quoted.replace(/\\./g, endsNoKey) : quoted
      const asKey = from(`${written}.${spelt}`, depth + 1)
      if (!INDEX.test(key)) return asKey(holds)
      const asIndex = from(`${written}[${key}]`, depth + 1)
      // MySQL takes any other value for an array of one.
      const wraps = family === 'mysql' && key === '0'
      return either([wraps ? both(at(written, { array_contains: [] }), asIndex) : asIndex, asKey])(
        holds,
      )
    }
  return from('$', 0)
}

/** SQLite ends a key at the first quote, escaped or not. */
function endsNoKey(escape: string): string {
  return escape === '\\"' ? '\\u0022' : escape
}

export function isType(column: Column, path: Path, type: DynamicType, build: Build): Check {
  const passes = (...filters: Where[]): Check =>
    either(filters.map((filter) => check(column, path, filter, build)))
  const absent = not(check(column, path, undefined, build))
  const sqlite = build.dialect.family === 'sqlite'
  switch (type) {
    case 'undefined':
      return path.length ? absent : either([])
    case 'null': {
      const isNull = passes({ equals: tagged('Enum', 'JsonNull') })
      return path.length ? isNull : either([absent, isNull])
    }
    case 'boolean':
      return passes({ equals: true }, { equals: false })
    case 'string':
      return passes({ string_starts_with: '' })
    case 'date':
      return either([])
    case 'number':
      return sqlite ? beyond('test for a Json number on sqlite') : passes({ gte: 0 }, { lt: 0 })
    case 'array':
      return sqlite ? beyond('test for a Json array on sqlite') : passes({ array_contains: [] })
    case 'object':
      return beyond('test for a Json object')
  }
}

export function typeTest({ column, types, others }: TypeTest, build: Build): Part {
  const path = column.path!
  const nullish = (list: readonly DynamicType[]): boolean =>
    list.includes('null') && (!path.length || list.includes('undefined'))
  const cost = (list: readonly DynamicType[]): number =>
    list.length +
    (list.includes('object') ? 99 : 0) +
    (list.includes('number') || list.includes('array') ? 9 : 0)
  const holds = cost(types) <= cost(others)
  const tested = holds ? types : others
  const missing = types.includes(path.length ? 'undefined' : 'null')

  if (nullish(tested) && tested.every((type) => type === 'null' || type === 'undefined')) {
    // The common case has a spelling of its own, unless the path has several.
    if (!path.some((key) => /^\s*[-+]?\d+$/.test(String(key)) || !isStorable(String(key), build))) {
      const filter = { [holds ? 'equals' : 'not']: tagged('Enum', 'AnyNull') }
      return through(column, check(column, path, filter, build)(true), missing, build)
    }
  }
  const checks = tested.map((type) => isType(column, path, type, build))
  return through(column, either(checks)(holds), missing, build)
}

/** Prisma rounds a bare number to 16 digits, and writes out an exponent that SQLite stores. */
function exactly(value: Literal): unknown {
  const isLong =
    typeof value === 'number' && (+value.toPrecision(15) !== value || /e/.test(String(value)))
  return isLong ? tagged('Json', String(value)) : value
}

const TEXT_OPERATORS = {
  contains: 'string_contains',
  startsWith: 'string_starts_with',
  endsWith: 'string_ends_with',
}

/** A test of a Json value of one type. Any other value counts as null. */
export function jsonTest(test: Test, column: Column, folded: boolean, build: Build): Part {
  const path = column.path!
  const { family } = build.dialect
  const passes = (filter: Where): Check => check(column, path, filter, build)
  if (test.kind !== 'in' && test.right.kind !== 'value') beyond('compare Json with a column')
  const values = test.kind === 'in' ? test.values : [(test.right as Value).value]
  const operator = test.kind === 'in' ? 'eq' : test.operator
  const negated = test.kind === 'compare' ? operator === 'ne' : test.negated

  const like = (key: string, pattern: string): Check =>
    passes(folded ? { [key]: pattern, mode: 'insensitive' } : { [key]: pattern })

  const matches = values.flatMap((value): Check[] => {
    const text = value as string
    if (test.kind === 'text') {
      if (folded || (family === 'sqlite' && /[a-z]/i.test(text))) collate(column, true, build)
      return patternsOf(text, folded, build).map((it) => like(TEXT_OPERATORS[test.operator], it))
    }
    const isText = typeof value === 'string'
    if (operator !== 'eq' && operator !== 'ne') {
      const ordered = isText
        ? family === 'postgresql' && !folded && isStorable(text, build)
        : family !== 'sqlite' && typeof value === 'number'
      if (!ordered) beyond(`put these Json values in order on ${family}`)
      if (isText) collate(column, true, build)
      return [passes({ [operator]: exactly(value) })]
    }
    if (isText && !isStorable(text, build)) {
      // Json text can spell half a pair as an escape, which jsonb refuses.
      return family === 'postgresql' ? [] : beyond('look for half of a surrogate pair')
    }
    if (folded) {
      collate(column, true, build)
      const starts = TEXT_OPERATORS.startsWith
      return patternsOf(text, true, build).map((it) =>
        both(like(starts, it), not(like(starts, `${it}_`))),
      )
    }
    const equals = exactly(value)
    // MariaDB's Json equality lets numbers differ by 1e-12.
    const loose = family === 'mysql' && typeof value === 'number'
    return [passes(loose ? { equals, gte: equals, lte: equals } : { equals })]
  })

  const orNull = test.orNull && !folded
  let set = negated ? not(either(matches)) : either(matches)
  if (negated !== orNull) {
    const typed = isType(column, path, column.type as DynamicType, build)
    set = negated ? both(typed, set) : either([set, not(typed)])
  }
  return through(column, set(true), orNull, build)
}
