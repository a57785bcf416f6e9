import { deepStrictEqual } from 'node:assert'
import { toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { openDatabase } from '../../test/support/databases.js'
import { figure, isChosen, onEach, race } from '../measure.js'
import { byCerbos, byDrizzle, byKysely, FILTERS } from '../peer-filters.js'
import { AbilityBuilder, accessibleBy, createPrismaAbility } from '../peers/index.js'
import { inputsOf, RULES } from '../rules.js'

const TABLES = { user: 'User', post: 'Post' }
const PAIRS = [
  ['toWhere', 'Cerbos', 1 / 3],
  ['toWhere', 'CASL'],
  ['toSql', 'Kysely', 1 / 3],
  ['toSql', 'Drizzle'],
]

function byCasl(table, where) {
  const { can, build } = new AbilityBuilder(createPrismaAbility)
  can('read', table, where)
  return accessibleBy(build()).ofType(table)
}

async function checkSameRows(client, { name, model, where }, ways, input) {
  const read = { select: { id: true }, orderBy: { id: 'asc' } }
  const expected = await client[model].findMany({ ...read, where: where(input) })
  for (const [way, make] of Object.entries(ways)) {
    const made = make(input)
    const select = `SELECT id FROM "${TABLES[model]}" WHERE ${made.sql} ORDER BY id`
    const rows = await (made.sql
      ? client.$queryRawUnsafe(select, ...made.values)
      : client[model].findMany({ ...read, where: made }))
    deepStrictEqual(rows, expected, `${name}, by ${way}`)
  }
}

export default async function () {
  const { client, close } = await openDatabase('pglite')
  const figures = []
  for (const each of RULES.filter(({ name }) => name in FILTERS && isChosen(name))) {
    const { name, model, rule, where } = each
    const [filter, delegate, inputs] = [FILTERS[name], client[model], inputsOf(each).slice(0, 96)]
    const ways = {
      toWhere: (input) => toWhere(delegate, rule(input)),
      toSql: (input) => toSql(delegate, rule(input)),
      Cerbos: (input) => byCerbos(filter, input),
      CASL: (input) => byCasl(TABLES[model], where(input)),
      Kysely: (input) => byKysely(filter, input),
      Drizzle: (input) => byDrizzle(filter, input, model),
    }
    for (const input of inputs.slice(0, 12)) await checkSameRows(client, each, ways, input)
    const tasks = Object.entries(ways).map(([way, make]) => [way, onEach(inputs, make)])
    const result = await race(Object.fromEntries(tasks), { rounds: 15, time: 10, warmup: 10 })
    for (const [ours, theirs, target] of PAIRS) {
      const labels = { work: name, against: `\`${ours}\` against ${theirs}`, target }
      figures.push(figure(result, ours, theirs, { ...labels, per: inputs.length }))
    }
  }
  await close()
  // PGlite leaves its own exit code on the process.
  process.exitCode = 0
  return figures
}
