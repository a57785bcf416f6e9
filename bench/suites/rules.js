import { deepStrictEqual, ok } from 'node:assert'
import { expressionify } from 'prisma-expressionify'
import { openDatabase } from '../../test/support/databases.js'
import { sharedAdapter } from '../databases.js'
import { LIBRARY_RULES } from '../library-rules.js'
import { figure, isChosen, race } from '../measure.js'
import { inputsOf, RULES } from '../rules.js'

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 101)
const CALLS_IN_A_ROUND = 12
/** V8 optimizes code that runs once in a query only after some thousands of queries. */
const WARMUP = 3 * ROUNDS

async function measure(each, plain, extended) {
  const { name, model, rule, where } = each
  const inputs = inputsOf(each)
  let found = 0
  for (const input of inputs.slice(0, 30)) {
    const query = { select: { id: true }, orderBy: { id: 'asc' } }
    const rows = await extended[model].findMany({ ...query, where: rule(input) })
    deepStrictEqual(rows, await plain[model].findMany({ ...query, where: where(input) }), name)
    found += rows.length
  }
  ok(found > 0, `${name} finds no row.`)

  // In each round both sides get the same values, which differ from call to call.
  const finding = (db, filterFor) => {
    let calls = 0
    return async () => {
      await db[model].findFirst({ where: filterFor(inputs[calls++ % inputs.length]) })
    }
  }
  const result = await race(
    { ours: finding(extended, rule), plain: finding(plain, where) },
    { rounds: ROUNDS, time: 0, iterations: CALLS_IN_A_ROUND, warmup: WARMUP },
  )
  return figure(result, 'ours', 'plain', { work: name, against: 'the plain client', target: 1.05 })
}

export default async function () {
  const database = await openDatabase('sqlite')
  const { adapter, dispose } = await sharedAdapter(database)
  const plain = new database.PrismaClient({ adapter })
  const extended = new database.PrismaClient({ adapter }).$extends(expressionify())
  const figures = []
  for (const each of [...RULES, ...LIBRARY_RULES]) {
    if (isChosen(each.name)) figures.push(await measure(each, plain, extended))
  }
  await dispose()
  await database.close()
  return figures
}
