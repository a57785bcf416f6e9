import type { Column, Filter, Junction, Literal, Test, TypeTest } from '../../ir/filter.js'
import { membershipOf } from '../../ir/filters/states.js'
import { isStorable } from '../../schema/storable.js'
import { all, any } from './combine.js'
import { asBound, asEqual, placeOf } from './json-place.js'
import { through } from './path.js'
import { beyond, tagged, type Build, type Part } from './target.js'
import { collate, patternsOf } from './text.js'

/** The Json value that a filter tests for its type, or for equality with literals. */
export function memberOf(filter: Filter): Column | undefined {
  if (filter.kind === 'type') return filter.column
  if (filter.kind !== 'compare' && filter.kind !== 'in') return undefined
  const { left } = filter
  return left.kind === 'column' && left.path && membershipOf(filter) ? left : undefined
}

/** The parts of a junction, with those that `jsonSet` can take together in a junction of their own. */
export function groupJson({ kind, parts }: Junction): readonly Filter[] {
  if (!parts.some(memberOf)) return parts
  const groups = new Map<unknown, Filter[]>()
  for (const part of parts) {
    const key = memberOf(part)?.key ?? part
    if (!groups.get(key)?.push(part)) groups.set(key, [part])
  }
  return [...groups.values()].map((group) => (group[1] ? { kind, parts: group } : group[0]!))
}

/**
 * Tests of one Json value. Prisma cannot ask for an object, so the tests are run here, on each type
 * and on each of their literals, and the `where` lists the side on which objects do not fall.
 */
export function jsonSet(tests: readonly Filter[], isAnd: boolean, build: Build): Part {
  const column = memberOf(tests[0]!)!
  const literals = new Set<Literal>([true, false])
  const checks = (tests as (Test | TypeTest)[]).map((test) => {
    if (test.kind === 'type') return (type: string) => test.types.some((each) => each === type)
    const { values, negated } = membershipOf(test)!
    const listed = new Set<unknown>(values)
    for (const value of values) literals.add(value)
    return (type: string, value?: Literal) =>
      type === test.left.type ? listed.has(value) !== negated : test.orNull
  })
  const run = (type: string, value?: Literal): boolean =>
    checks[isAnd ? 'every' : 'some']((check) => check(type, value))

  const holds = !run('object')
  const isListed = (type: string, value?: Literal): boolean => run(type, value) === holds
  const absent = run(column.path!.length ? 'undefined' : 'null')
  const { family } = build.dialect
  const { passes, typed, hasItem, answer } = placeOf(column, build)

  const equals = (value: unknown, same: boolean): Part => {
    if (typeof value === 'string' && !isStorable(family, value)) {
      // Json text can spell what jsonb refuses.
      if (family !== 'postgresql') beyond('look for half of a surrogate pair')
      return !same
    }
    // SQLite stores a document that is only a number as one, and reads 15 digits of it as Json.
    const isLong = typeof value === 'number' && value % 1 !== 0 && +value.toPrecision(15) !== value
    if (isLong && family === 'sqlite' && !column.path!.length) beyond('read so long a Json number')
    if (family !== 'mysql' || typeof value !== 'number') {
      return passes({ [same ? 'equals' : 'not']: asEqual(value) })
    }
    // MariaDB's Json equality lets numbers differ by 1e-12.
    asBound(value)
    return same
      ? typed({ equals: value, gte: value, lte: value })
      : any([{ not: value }, { lt: value }, { gt: value }].map((filter) => typed(filter)))
  }
  const ofType = (type: string, listed: boolean): Literal[] =>
    [...literals].filter((value) => typeof value === type && isListed(type, value) === listed)

  const join = holds ? any : all
  const parts = ['string', 'number', 'boolean'].map((type): Part => {
    if (type === 'boolean' || !isListed(type)) {
      return join(ofType(type, true).map((value) => equals(value, holds)))
    }
    if (!holds) beyond(`ask for any Json value but a ${type}`)
    if (type === 'number' && family === 'sqlite') beyond('ask for a Json number on sqlite')
    const filters = type === 'string' ? [{ string_starts_with: '' }] : [{ gte: 0 }, { lt: 0 }]
    const excluded = ofType(type, false).map((value) => equals(value, false))
    return all([any(filters.map((filter) => typed(filter))), ...excluded])
  })
  if (isListed('array')) parts.push(hasItem(holds), equals([], holds))
  if (isListed('null')) parts.push(equals(tagged('Enum', 'JsonNull'), holds))
  return through(column, answer(join(parts), absent), absent)
}

/** Order, a pattern, or equality after a change of case, on a Json value of one type. */
export function jsonTest(test: Test, column: Column, folded: boolean, build: Build): Part {
  if (test.kind !== 'in' && test.right.kind !== 'value') beyond('compare Json with a column')
  if (test.orNull && !folded) beyond(`ask for any Json value but a ${column.type}`)
  const { family } = build.dialect
  const { typed, answer } = placeOf(column, build)
  const like = (operator: string, pattern: string, holds: boolean): Part =>
    typed(folded ? { [operator]: pattern, mode: 'insensitive' } : { [operator]: pattern }, holds)

  const listed = membershipOf(test)
  const value = 'right' in test && test.right.kind === 'value' ? test.right.value : ''
  const text = value as string
  let part: Part
  if (listed) {
    collate(column, true, build)
    const { negated } = listed
    const parts = (listed.values as string[])
      .flatMap((each) => patternsOf(each, true, build))
      .map((pattern) =>
        (negated ? any : all)([
          like('string_starts_with', pattern, !negated),
          like('string_starts_with', `${pattern}_`, negated),
        ]),
      )
    part = (negated ? all : any)(parts)
  } else if (test.kind === 'text') {
    if (folded || (family === 'sqlite' && /[a-z]/i.test(text))) collate(column, true, build)
    const operator = `string_${test.operator.replace('With', '_with')}`
    const parts = patternsOf(text, folded, build).map((it) => like(operator, it, !test.negated))
    part = (test.negated ? all : any)(parts)
  } else {
    const isText = typeof value === 'string'
    const isOrdered = isText
      ? family === 'postgresql' && !folded && isStorable(family, text)
      : family !== 'sqlite' && typeof value === 'number'
    if (!isOrdered) beyond(`put these Json values in order on ${family}`)
    if (isText) collate(column, true, build)
    part = typed({ [(test as { operator: string }).operator]: asBound(value) })
  }
  // No pattern is left of a text that the database cannot hold.
  if (part === true) part = typed({ string_starts_with: '' })
  return through(column, answer(part, false), false)
}
