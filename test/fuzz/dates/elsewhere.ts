// What the generated predicates must also do, for which no database is needed.
import { Query } from 'mingo'
import { ExpressionifyError } from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { toMongo } from 'prisma-expressionify/mongodb'
import { expect, vi } from 'vitest'
import { expand } from '../../../runtime/expand/expand.js'
import { CALLS_BEFORE_REUSE, expandOrReplay } from '../../../runtime/cache/condition/condition.js'
import { normalize } from '../../../runtime/normalize/normalize.js'
import { translationOf } from '../../../runtime/cache/cache.js'
import { toPrismaWhere } from '../../../runtime/targets/prisma/where.js'
import { schema } from '../../language/where-of.js'
import { dayjs, fns } from '../../support/date-libraries.js'
import { matches } from '../../targets/elasticsearch/search.js'
import { compile, partition } from '../predicates.js'
import { timeNear, ZONES } from './times.js'

const model = schema.model('Sample')

/** Under a fake clock, only a date made since is an instance of `Date`. */
function remade(value) {
  if (Array.isArray(value)) return value.map(remade)
  if (value?.getTime) return new Date(value.getTime())
  if (value?.constructor !== Object) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, remade(item)]))
}

const STORES = {
  mongodb(predicate) {
    const query = new Query(remade(toMongo(predicate, { model })))
    return (row) => query.test(row)
  },
  elasticsearch(predicate) {
    const query = JSON.parse(JSON.stringify(toElasticsearch(predicate, { model })))
    return (row) => matches(query, row)
  },
}

function outcomeOf(action) {
  try {
    return action()
  } catch (error) {
    if (error instanceof ExpressionifyError) return error.code
    throw error
  }
}

/** Gives the number of the document stores that took the predicate. */
export function checkStores(source, { original, transformed }, rows) {
  const documents = remade(rows)
  const tests = Object.entries(STORES)
    .map(([name, translate]) => [name, outcomeOf(() => translate(transformed))])
    .filter(([, test]) => typeof test === 'function')
  for (const [name, test] of tests) {
    const found = documents.filter(test).map(({ id }) => id)
    expect(
      found.sort((a, b) => a - b),
      `${name} ${source}`,
    ).toEqual(partition(rows, original)[0])
  }
  return tests.length
}

const ORDERS = {
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
}

/** Runs a `where` on a row's own dates, numbers and booleans. */
function passes(row, where) {
  const holds = (value, name, given) => {
    const other = given?.$type === 'FieldRef' ? row[given.value._ref] : given
    if (name === 'not' && given === null) return value !== null
    if (name === 'equals' && given === null) return value === null
    if (value === null || other === null) return false
    if (name === 'in' || name === 'notIn')
      return other.some((each) => +each === +value) === (name === 'in')
    if (name === 'equals' || name === 'not') return (+value === +other) === (name === 'equals')
    return ORDERS[name](value, other)
  }
  return Object.entries(where).every(([key, test]) => {
    if (key === 'AND') return test.every((part) => passes(row, part))
    if (key === 'OR') return test.some((part) => passes(row, part))
    if (test?.constructor !== Object) return holds(row[key], 'equals', test)
    return Object.entries(test).every(([name, given]) => holds(row[key], name, given))
  })
}

/** A kept filter may be less simplified. So the two are run, on both sides of each of their bounds. */
function expectSameRows(actual, expected, rows, message) {
  const texts = [actual, expected].map((query) => JSON.stringify(query))
  if (texts[0] === texts[1]) return
  if ([actual, expected].some((each) => typeof each === 'string'))
    return expect(actual, message).toEqual(expected)
  const bounds = (texts.join().match(/\d{4}-[\d-]+T[\d:.]+Z/g) ?? []).map(Date.parse)
  const dates = bounds.flatMap((time) => [time - 1, time, time + 1]).map((time) => new Date(time))
  const documents = rows.slice(5, 13).flatMap((row) => [
    row,
    ...dates.flatMap((date) => [
      { ...row, date },
      { ...row, dateOpt: date },
      { ...row, date, dateOpt: date },
    ]),
  ])
  const [kept, wanted] = [actual, expected].map((query) =>
    documents.map((row) => passes(row, query)),
  )
  expect(kept, message).toEqual(wanted)
}

/**
 * Captures each literal, and changes the values, the clock, the zone and the libraries' defaults
 * between calls. Gives whether the predicate was replayed.
 */
export function checkReuse(g, source, change, rows) {
  const first = []
  const captured = source.replace(/'\w+'|(?<![\w.'])\d+(\.\d+)?/g, (literal) => {
    first.push(literal.startsWith("'") ? literal.slice(1, -1) : Number(literal))
    return `given[${first.length - 1}]`
  })
  const given = [...first]
  const { transformed } = compile(captured, undefined, { fns, dayjs, given })
  const other = (value) => {
    if (typeof value === 'string') return g.pick(['day', 'month', 'hour', 'week', undefined])
    return value > 1e9 ? timeNear(g, change) : g.pick([1, 2, 7, -3, 0, 1.5, NaN, null])
  }
  const whereOf = (filter) => toPrismaWhere(filter, { model, text: 'collation' })
  const call = () => outcomeOf(() => whereOf(translationOf(transformed, model, {}).filter()))

  for (let count = 0; count < CALLS_BEFORE_REUSE + 3; count++) call()
  const isReplayed = 'cached' in expandOrReplay(transformed)
  const zone = process.env.TZ
  try {
    for (let count = 0; count < 6; count++) {
      vi.setSystemTime(timeNear(g, change))
      first.forEach((value, index) => (given[index] = g.below(3) ? value : other(value)))
      if (count === 3) vi.stubEnv('TZ', g.pick(Object.keys(ZONES)))
      if (count === 4) fns.setDefaultOptions({ weekStartsOn: 3 })
      if (count === 4) dayjs.locale({ name: 'wednesday', weekStart: 3 })
      const inFull = outcomeOf(() => whereOf(normalize(expand(transformed), model)))
      expectSameRows(call(), inFull, rows, `${captured} with ${given}`)
    }
  } finally {
    vi.stubEnv('TZ', zone)
    fns.setDefaultOptions({ weekStartsOn: undefined })
    dayjs.locale('en')
  }
  return isReplayed
}
