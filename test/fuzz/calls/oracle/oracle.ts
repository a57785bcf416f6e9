import { PATIENT, readTables } from '../tables.js'
import { plainArguments } from './arguments.js'
import { filtersByOrg, passes } from './filters.js'

/**
 * What a case must give: `{ results }` or `{ error }`, and after a write every table. Functions run
 * in memory on loaded rows. A client without our extension is then told which rows they chose, in
 * a transaction that is rolled back.
 */
export async function expectedOutcome(setting) {
  const atOnce = await outcomeOf(setting, answer)
  if (!mixesKeys(setting)) return atOnce
  const inParts = await outcomeOf(setting, (db, rows, call) =>
    call.writes ? writeInParts(db, rows, call) : answer(db, rows, call),
  )
  // Whether an action restricts the write can depend on how its rows are grouped.
  return { ...inParts, errorAtOnce: atOnce.error }
}

async function outcomeOf({ schema, rows, client, calls, writes }, answerOne) {
  const runAll = async (db) => {
    const results = []
    for (const call of calls) results.push(await answerOne(db, rows, call))
    return results
  }
  const rollBack = new Error('Roll back')
  let outcome
  try {
    if (!writes) return { results: await runAll(client) }
    const tryOut = async (db) => {
      outcome = { results: await runAll(db), tables: await readTables(db, schema) }
      throw rollBack
    }
    return await client.$transaction(tryOut, PATIENT)
  } catch (error) {
    if (error === rollBack) return outcome
    // An error that is not Prisma's, or says that the call is malformed, is the generator's fault.
    if (!(error.code || error.clientVersion) || error.name.includes('Validation')) throw error
    return { error }
  }
}

/** Whether Prisma would name the rows of this write by parts of their keys: see `filtersByOrg`. */
function mixesKeys({ schema, calls }) {
  const { model, operation } = calls.at(-1)
  return schema.relationMode && model.key.length > 1 && /^(update|delete)Many/.test(operation)
}

async function writeInParts(db, rows, { model, operation, args }) {
  const matching = rows[model.name].filter((row) => passes(model, args.where, row))
  const results = []
  for (const where of filtersByOrg(matching)) {
    results.push(await db[model.delegate][operation]({ ...args, where }))
  }
  if (operation.endsWith('AndReturn')) return results.flat()
  return { count: results.reduce((sum, { count }) => sum + count, 0) }
}

async function answer(db, rows, { model, operation, args, fluent, fetches }) {
  const send = (given) =>
    db[model.delegate][operation](plainArguments(rows, model, operation, given))
  if (fluent) {
    const { name, target } = fluent.relation
    return send(args)[name](plainArguments(rows, target, 'findMany', fluent.args))
  }
  const isProjected = typeof args.select === 'function'
  const isSorted = Array.isArray(args.orderBy)
  if (!isProjected && !isSorted) return send(args)

  // The relation is fetched only to learn whether Prisma can fetch it for this many rows.
  const select = { serial: true, ...(fetches && { [fetches.name]: { select: { serial: true } } }) }
  const found = await send({ ...(args.where && { where: args.where }), select })
  const serials = new Set(found.map(({ serial }) => serial))
  const loaded = rows[model.name].filter(({ serial }) => serials.has(serial))
  return isProjected ? loaded.map(args.select) : page(loaded, args)
}

/** The rows come in the order of `serial`, which is what breaks ties. */
function page(rows, { orderBy: [{ key, direction }], skip = 0, take = Infinity }) {
  const sign = direction === 'desc' ? -1 : 1
  return rows
    .map((row) => ({ serial: row.serial, value: key(row) }))
    .sort((left, right) => sign * (left.value - right.value))
    .slice(skip, skip + take)
    .map(({ serial }) => ({ serial }))
}
