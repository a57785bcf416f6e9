// What the generated predicates must also do, for which no database is needed.
import { Query } from 'mingo'
import { ExpressionifyError } from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { toMongo } from 'prisma-expressionify/mongodb'
import { expect, vi } from 'vitest'
import { expand } from '../../../runtime/expand/expand.js'
import { CALLS_BEFORE_REUSE, expandOrReplay } from '../../../runtime/expand/replay/replay.js'
import { normalize } from '../../../runtime/normalize/normalize.js'
import { filterOf } from '../../../runtime/normalize/reuse/reuse.js'
import { toPrismaWhere } from '../../../runtime/targets/prisma/where.js'
import { schema } from '../../language/where-of.js'
import { dayjs, fns } from '../../support/date-libraries.js'
import { matches } from '../../targets/elasticsearch/search.js'
import { compile, partition } from '../predicates.js'
import { timeNear, ZONES } from './times.js'

const model = schema.model('Sample')

const STORES = {
  mongodb(predicate) {
    const query = new Query(toMongo(predicate, { model }))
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
  // Under a fake clock, only a date made since is an instance of `Date`.
  const documents = rows.map((row) => ({
    ...row,
    date: new Date(row.date),
    dateOpt: row.dateOpt && new Date(row.dateOpt),
  }))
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

/**
 * Captures each literal, and changes the values, the clock, the zone and the libraries' defaults
 * between calls. Gives whether the predicate was replayed.
 */
export function checkReuse(g, source, change) {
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
  const call = () => outcomeOf(() => whereOf(filterOf(transformed, model, {})))

  for (let count = 0; count < CALLS_BEFORE_REUSE + 3; count++) call()
  const isReplayed = 'template' in expandOrReplay(transformed)
  const zone = process.env.TZ
  try {
    for (let count = 0; count < 6; count++) {
      vi.setSystemTime(timeNear(g, change))
      first.forEach((value, index) => (given[index] = g.below(3) ? value : other(value)))
      if (count === 3) vi.stubEnv('TZ', g.pick(Object.keys(ZONES)))
      if (count === 4) fns.setDefaultOptions({ weekStartsOn: 3 })
      if (count === 4) dayjs.locale({ name: 'wednesday', weekStart: 3 })
      const inFull = outcomeOf(() => whereOf(normalize(expand(transformed), model)))
      expect(call(), `${captured} with ${given}`).toEqual(inFull)
    }
  } finally {
    vi.stubEnv('TZ', zone)
    fns.setDefaultOptions({ weekStartsOn: undefined })
    dayjs.locale('en')
  }
  return isReplayed
}
