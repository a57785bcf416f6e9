import { deepStrictEqual, ok } from 'node:assert'
import { desc, expressionify } from 'prisma-expressionify'
import { duration, isChosen } from '../measure.js'
import { PAIR_RULES, RELATION_RULES, TEXT_RULES } from '../sql/rules.js'
import { openTables } from '../sql/tables.js'

const { env } = process
const DATABASES = {
  sqlite: 'SQLite',
  ...(env.TEST_POSTGRESQL_URL && { postgresql: 'PostgreSQL' }),
  ...(env.TEST_MARIADB_URL && { mariadb: 'MariaDB' }),
}
const AUTHORS = Number(env.BENCH_AUTHORS ?? 20_000)
const ROUNDS = Number(env.BENCH_ROUNDS ?? 7)
/** A quick statement is repeated for this many milliseconds in each round. */
const SPELL = 10
const TARGET = 1.5
const TEAM = 7

const SCOPES = {
  'whole table': { beside: {}, kept: '1 = 1', isFew: false },
  '40 parents': { beside: { team: TEAM }, kept: `a.team = ${TEAM}`, isFew: true },
}

/** The fastest run in a spell. A statement always does the same work, so a slower run was disturbed. */
async function timed(connection, statement) {
  const first = performance.now()
  let fastest = Infinity
  for (let start = first, end; start - first < SPELL; start = end) {
    await connection.queryRaw(statement)
    end = performance.now()
    fastest = Math.min(fastest, end - start)
  }
  return fastest
}

/** The statement that the rule sends, and the ids that it keeps. */
async function sentFor({ client, lastStatement }, { where, key }, { beside }) {
  const { author } = client.$extends(expressionify({ text: 'exact' }))
  const args = key
    ? { where: beside, orderBy: desc(key), take: 10 }
    : { where: { ...beside, AND: where }, orderBy: { id: 'asc' } }
  const rows = await author.findMany({ ...args, select: { id: true } })
  // A count leaves out the time to send the rows, which would hide a difference.
  if (!key) await author.count({ where: args.where })
  return { statement: lastStatement(), ids: rows.map(({ id }) => id) }
}

/** A hand-written form as a statement, once it has given the same rows as the rule. */
async function checked(
  { connection, provider },
  { join = '', where = '1 = 1', key },
  { kept },
  ids,
) {
  const statement = (sql) => ({ sql, args: [], argTypes: [] })
  const from = `FROM authors a ${join} WHERE ${kept} AND (${where})`
  const list = statement(
    `SELECT a.id ${from} ORDER BY ${key ? `${key} DESC, a.id LIMIT 10` : 'a.id'}`,
  )
  const { rows } = await connection.queryRaw(list)
  deepStrictEqual(
    rows.map(([id]) => Number(id)),
    ids,
    `Other rows than the rule's: ${list.sql}`,
  )
  if (key) return list
  // Prisma counts in this way, whatever the condition is.
  const page = { postgresql: 'OFFSET 0', sqlite: 'LIMIT -1 OFFSET 0', mysql: '' }[provider]
  return statement(`SELECT COUNT(*) FROM (SELECT a.id ${from} ${page}) AS sub`)
}

/** Times the statements in turn, in rounds whose order rotates. The first is ours. */
async function contest(connection, statements) {
  let entrants = statements.map((statement) => ({ statement, times: [] }))
  const [ours] = entrants
  const fastestOf = ({ times }) => Math.min(...times)
  const best = () => entrants.slice(1).reduce((a, b) => (fastestOf(b) < fastestOf(a) ? b : a))
  for (let round = 0; round < ROUNDS; round++) {
    for (const index of entrants.keys()) {
      const { statement, times } = entrants[(index + round) % entrants.length]
      times.push(await timed(connection, statement))
    }
    // A form that is far behind twice will not win, and takes most of the time.
    const limit = 2 * fastestOf(best())
    if (round === 1) entrants = entrants.filter((it) => it === ours || fastestOf(it) < limit)
  }
  const theirs = best()
  return {
    winner: theirs.statement,
    ratio: fastestOf(ours) / fastestOf(theirs),
    detail: `${duration(fastestOf(ours))} against ${duration(fastestOf(theirs))}`,
  }
}

const EXPLAIN = {
  sqlite: 'EXPLAIN QUERY PLAN',
  postgresql: 'EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF)',
  mysql: 'EXPLAIN',
}

/** Standard output is for the figures. */
async function showPlans({ connection, provider }, title, statements) {
  for (const { sql, ...values } of statements) {
    const { rows } = await connection.queryRaw({ ...values, sql: `${EXPLAIN[provider]} ${sql}` })
    process.stderr.write(`\n${title}\n${sql}\n${rows.map((row) => `${row.join(' ')}\n`).join('')}`)
  }
}

function* casesFor(index) {
  const keys = index ? 'index' : 'no index'
  const relations = index ? { ...RELATION_RULES, ...PAIR_RULES } : RELATION_RULES
  for (const [title, rule] of Object.entries(relations)) {
    for (const [rows, scope] of Object.entries(SCOPES)) {
      yield { work: `${title}, ${keys}, ${rows}`, rule, scope }
    }
  }
  for (const [work, rule] of index ? Object.entries(TEXT_RULES) : []) {
    yield { work, rule, scope: SCOPES['whole table'] }
  }
}

export default async function () {
  const figures = []
  for (const [name, against] of Object.entries(DATABASES)) {
    for (const index of [true, false]) {
      const cases = [...casesFor(index)].filter(({ work }) => isChosen(`${work}, ${against}`))
      if (cases.length === 0) continue
      const tables = await openTables(name, { authors: AUTHORS, index })
      try {
        for (const { work, rule, scope } of cases) {
          const { statement, ids } = await sentFor(tables, rule, scope)
          ok(ids.length > 0 && ids.length < AUTHORS, `${work} must split the rows`)
          const statements = [statement]
          for (const form of rule.forms({ ...scope, ...tables, index })) {
            if (index || !form.perRow) statements.push(await checked(tables, form, scope, ids))
          }
          const { winner, ...result } = await contest(tables.connection, statements)
          if (env.BENCH_PLANS) await showPlans(tables, `${work}, ${against}`, [statement, winner])
          figures.push({ work, against, target: TARGET, ...result })
        }
      } finally {
        await tables.close()
      }
    }
  }
  return figures
}
