import { deepStrictEqual, ok } from 'node:assert'
import { desc, expressionify } from 'prisma-expressionify'
import { duration, median } from '../measure.js'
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

async function timed(connection, statement) {
  const start = performance.now()
  let runs = 0
  do await connection.queryRaw(statement)
  while (++runs && performance.now() - start < SPELL)
  return (performance.now() - start) / runs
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
  const page = provider === 'postgresql' ? 'OFFSET 0' : `LIMIT ${2 ** 31}`
  return statement(`SELECT COUNT(*) FROM (SELECT a.id ${from} ${page}) AS sub`)
}

/** Times the statements in turn, in rounds whose order rotates. The first is ours. */
async function contest(connection, statements) {
  let entrants = statements.map((statement) => ({ statement, times: [] }))
  const [ours] = entrants
  const typical = ({ times }) => median(times)
  const best = () => entrants.slice(1).reduce((a, b) => (typical(b) < typical(a) ? b : a))
  for (let round = 0; round < ROUNDS; round++) {
    for (const index of entrants.keys()) {
      const { statement, times } = entrants[(index + round) % entrants.length]
      times.push(await timed(connection, statement))
    }
    // A form that is far behind twice will not win, and takes most of the time.
    const limit = 2 * typical(best())
    if (round === 1)
      entrants = entrants.filter((it) => it === ours || Math.min(...it.times) < limit)
  }
  const theirs = best()
  return {
    ratio: median(ours.times.map((time, round) => time / theirs.times[round])),
    detail: `${duration(typical(ours))} against ${duration(typical(theirs))}`,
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
      const tables = await openTables(name, { authors: AUTHORS, index })
      try {
        for (const { work, rule, scope } of casesFor(index)) {
          if (!new RegExp(env.BENCH_ONLY ?? '').test(`${work}, ${against}`)) continue
          const { statement, ids } = await sentFor(tables, rule, scope)
          ok(ids.length > 0 && ids.length < AUTHORS, `${work} must split the rows`)
          const statements = [statement]
          for (const form of rule.forms({ ...scope, ...tables, index })) {
            if (index || !form.perRow) statements.push(await checked(tables, form, scope, ids))
          }
          const result = await contest(tables.connection, statements)
          figures.push({ work, against, target: TARGET, ...result })
        }
      } finally {
        await tables.close()
      }
    }
  }
  return figures
}
