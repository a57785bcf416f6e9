// Runs under a heap cap, and puts each rule that it is named through every target.
import { writeSync } from 'node:fs'
import {
  and,
  deserialize,
  explain,
  expressionify,
  ExpressionifyError,
  not,
  serialize,
  toWhere,
  validate,
  readSchema,
} from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { toMongo } from 'prisma-expressionify/mongodb'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { PrismaClient } from '../../../prisma/generated/postgresql/client.js'
import { heavyRules } from './heavy-rules.js'
import { EXTREME, HONEST, HOSTILE } from './known-rules.js'

const { cases, schemas, only } = JSON.parse(process.argv[2])
const [sqlite, mysql] = schemas.map(readSchema)

const adapter = {
  provider: 'postgres',
  adapterName: 'none',
  connect: () => Promise.reject(new Error('There is no database.')),
}

/** The last extension rejects with the translated arguments, so nothing connects. */
function clientWith(wrap) {
  return new PrismaClient({ adapter: wrap(adapter) })
    .$extends(expressionify())
    .$extends({ query: { $allOperations: ({ args }) => Promise.reject({ args }) } })
}
const [plain, embedding] = [clientWith((same) => same), clientWith(withSql)]

function argumentsOf(error) {
  if (!error.args) throw error
  return error.args
}

const date = new Date(0)
const row = {
  id: 1,
  age: 2,
  score: 3,
  name: 'a',
  nick: 'b',
  email: 'c',
  role: 'USER',
  status: 'PAID',
  createdAt: date,
  deletedAt: date,
  placedAt: date,
  shippedAt: date,
  settings: {},
  profile: {},
  bio: 'd',
}
Object.assign(row, { manager: row, customer: row, reports: [row, row], orders: [row] })

const TARGETS = {
  toWhere: (rule, model) => toWhere(plain[model], rule),
  'toWhere, combined': (rule, model) => toWhere(plain[model], and(not(rule))),
  query: (rule, model) => plain[model].findMany({ where: rule }).catch(argumentsOf),
  'query with SQL': (rule, model) => embedding[model].findMany({ where: rule }).catch(argumentsOf),
  toSql: (rule, model) => toSql(plain[model], rule),
  'toSql, SQLite': (rule, model) => toSql(sqlite.model(model), rule, { text: 'exact' }),
  'toSql, MySQL': (rule, model) => toSql(mysql.model(model), rule),
  toMongo: (rule) => toMongo(rule),
  'toMongo with a model': (rule, model) => toMongo(rule, { model: sqlite.model(model) }),
  toElasticsearch: (rule, model) => toElasticsearch(rule, { model: sqlite.model(model) }),
  explain: (rule, model) => String(explain(embedding[model], rule)),
  serialize: (rule) => serialize(rule),
  // A rule may throw for a row, as the function that it was made from would.
  validate: async (rule) => {
    try {
      return await validate(row, rule(row) ? not(rule) : rule)
    } catch (error) {
      if (error instanceof ExpressionifyError || /stack/.test(error.message)) throw error
      return undefined
    }
  },
}

const ALLOW = ['', 'manager.', 'customer.', 'reports.', 'orders.', 'profile.'].flatMap((prefix) =>
  Object.keys(row).map((name) => prefix + name),
)

/** Writes a line before the work, so that a crash shows its cause, and a line after it. */
async function measure(name, target, work) {
  writeSync(1, `${JSON.stringify({ name, target })}\n`)
  const start = process.cpuUsage()
  let outcome = 'done'
  let result
  try {
    result = await work()
    // Whoever sends a query writes out its shared parts.
    if (typeof result === 'object' && target !== 'validate')
      JSON.stringify(result, (_, value) => (typeof value === 'bigint' ? `${value}` : value))
  } catch (error) {
    outcome =
      error instanceof ExpressionifyError ? error.code : `crash: ${error.stack.slice(0, 600)}`
  }
  const { user, system } = process.cpuUsage(start)
  writeSync(
    1,
    `${JSON.stringify({ name, target, outcome, ms: Math.round((user + system) / 1000) })}\n`,
  )
  return typeof result === 'function' ? result : undefined
}

for (const name of cases) {
  const known = HONEST[name] ?? HOSTILE[name] ?? EXTREME[name]
  for (const { text, model } of known ? [{ text: known(), model: 'User' }] : heavyRules(name)) {
    const rule = await measure(name, 'deserialize', () => deserialize(text))
    if (!rule) continue
    if (!only)
      await measure(name, 'deserialize with allow', () => void deserialize(text, { allow: ALLOW }))
    for (const [target, translate] of Object.entries(TARGETS))
      if (!only || only.includes(target))
        await measure(name, target, () => translate(rule, model.toLowerCase()))
    break
  }
}
