import { equal, match } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { PrismaClient } from '../../prisma/generated/sqlite/client.js'
import { openDatabase } from '../../test/support/databases.js'
import { quietAdapter } from '../databases.js'
import { duration } from '../measure.js'

const TODAY = '2026-01-01'
const PAGE = 20_000

/** @expressionify */
function isOver18(user) {
  const cutoff = new Date(TODAY)
  cutoff.setFullYear(cutoff.getFullYear() - 18)
  return user.dateOfBirth <= cutoff
}

/** @expressionify */
const isProlific = (user) => user.posts.length > 2

const RULES = {
  isOver18: { rule: isOver18, index: /INDEX User_dateOfBirth_idx/ },
  'A relation count': {
    rule: isProlific,
    posts: { select: { id: true } },
    index: /INDEX Post_authorId_idx/,
  },
}

/** One user in a hundred is over 18, and one in a hundred has three posts. */
async function fill({ client }, count) {
  const numbers = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`
  await client.$executeRawUnsafe(`${numbers} INSERT INTO User (id, email, name, dateOfBirth)
    SELECT i, i, i, IIF(i % 100, '2015', '1990') || '-01-01T00:00:00.000+00:00' FROM n`)
  await client.$executeRawUnsafe(`${numbers} INSERT INTO Post (title, authorId)
    SELECT i, i FROM n, (SELECT 1 AS k UNION SELECT 2 UNION SELECT 3) WHERE i % 100 = 0 OR i % 10 = k`)
}

/** Runs in a process of its own, whose peak memory is then this query's. */
export async function child(url, title, way) {
  const { rule, posts } = RULES[title]
  const db = new PrismaClient({ adapter: withSql(quietAdapter({ name: 'sqlite', url })) }).$extends(
    expressionify(),
  )
  await db.user.findFirst()
  const select = { id: true, dateOfBirth: true }
  const start = performance.now()
  let found = []
  if (way === 'database') found = await db.user.findMany({ where: rule, select })
  else {
    for (let after = 0, page; !page || page.length === PAGE; after += PAGE) {
      page = await db.user.findMany({
        where: { id: { gt: after } },
        take: PAGE,
        select: { ...select, posts },
      })
      found.push(...page.filter(rule))
    }
  }
  const milliseconds = performance.now() - start
  return {
    milliseconds,
    count: found.length,
    megabytes: Math.round(process.resourceUsage().maxRSS / 1024),
  }
}

async function checkPlan(database, { rule, index }) {
  await database.client.$extends(expressionify()).user.count({ where: rule })
  const { sql, args } = database.statements.at(-1)
  const plan = await database.client.$queryRawUnsafe(`EXPLAIN QUERY PLAN ${sql}`, ...args)
  match(plan.map((step) => step.detail).join('\n'), index)
}

export default async function () {
  const figures = []
  for (const count of [100_000, 1_000_000]) {
    const database = await openDatabase('sqlite', { seed: false, wrapAdapter: withSql })
    await fill(database, count)
    for (const title of Object.keys(RULES)) {
      await checkPlan(database, RULES[title])
      const [ours, theirs] = ['database', 'memory'].map((way) =>
        JSON.parse(execFileSync(process.execPath, [process.argv[1], database.url, title, way])),
      )
      for (const each of [ours, theirs]) equal(each.count, count / 100)
      const show = ({ milliseconds, megabytes }) => `${duration(milliseconds)} and ${megabytes} MB`
      figures.push({
        work: `${title}, ${count.toLocaleString('en')} rows`,
        against: 'loading and filtering',
        ratio: ours.milliseconds / theirs.milliseconds,
        detail: `${show(ours)} against ${show(theirs)}`,
      })
    }
    await database.close()
  }
  return figures
}
