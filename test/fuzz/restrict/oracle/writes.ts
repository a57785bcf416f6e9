import { PATIENT, readTables } from '../../calls/tables.js'
import { afterWrite, hasRequiredRelations } from './results.js'
import { worldOf } from './world.js'
import { plainWrite } from './write-arguments.js'

/**
 * What a write must do. Plain Prisma makes it on the true data, in a transaction that is rolled back,
 * and the plain rules are then run on each row that differs. Beside `results` and `tables`, or `error`:
 *
 * - `broken` lists the rules that the write breaks, so that it must be denied.
 * - `reachesHidden` says that it changes a hidden row or points a key at one, so that it must fail.
 * - `mayDeny` says that it links a row that may not change, which need not change it.
 * - `audit` gives the first two for any other tables, such as those that the product leaves.
 */
export async function expectedWrite(setting, call) {
  const { schema, world, client } = setting
  const named = []
  const write = (options) =>
    rolledBack(client, async (db) => {
      const results = []
      for (const args of plainWrite({ ...setting, ...options }, call)) {
        results.push(await db[call.model.delegate][call.operation](args))
      }
      return { results: [joined(results)], tables: await readTables(db, schema) }
    })
  let outcome = await write({ named })
  // Except for a delete, the result is read after the write, which may hide or reveal related rows.
  // The first run tells which, and a second gives the result.
  const fetches = (call.args.include ?? call.args.select) && call.operation !== 'delete'
  const shown = fetches && outcome.tables && afterWrite(setting, outcome.tables)
  if (shown) outcome = await write({ named: [], shown })

  const mayDeny = named.some(
    ({ model, rule, row }) => !world.allows(model, rule === 'link' ? 'update' : rule, row),
  )
  const audit = (tables) => audited(setting, named, tables)
  // Whether Prisma's own actions restrict such a write depends on how its rows are grouped, or
  // for a row that is its own parent on whether its delete is nested.
  const isBulk = call.model.key[1] && /^(update|delete)Many/.test(call.operation)
  const isInTree = call.model.relations.some(
    ({ name, target }) =>
      target === call.model && (call.args.data ?? call.args.update)?.[name]?.delete,
  )
  const isGrouped = schema.relationMode && (isBulk || isInTree)
  const found = outcome.tables && audit(outcome.tables)
  if (shown && !hasRequiredRelations(shown, call, outcome.results[0])) {
    found.broken.push('read of a required relation')
  }
  return {
    ...outcome,
    isGrouped,
    mayDeny,
    namesHidden: namesHidden(world, call),
    audit,
    ...found,
  }
}

/**
 * Whether a whole key is set to that of no visible row, in a row that may never be written: an
 * `updateMany` may find none, and a `createMany` may skip it as a duplicate.
 */
function namesHidden({ visible }, { model, sets, args: { data, skipDuplicates } }) {
  const isHidden = ({ fields, target: { table, key } }, given) => {
    const values = fields.map((field) => given[field]?.set ?? given[field])
    if (values.includes(undefined)) return false
    return !visible[table].some((row) => key.every((name, at) => row[name] === values[at]))
  }
  if (!skipDuplicates) return !!sets && isHidden(sets, data)
  const keys = model.relations.filter(({ fields }) => fields)
  return data.some((row) =>
    keys.some((key) => key.fields.every((field) => row[field] !== null) && isHidden(key, row)),
  )
}

/** What the rules say of a write that leaves these tables. */
function audited({ schema, policies, tables: original }, named, tables) {
  const [before, after] = [original, tables].map((it) => worldOf(schema, policies, dataOf(it)))
  const isNamed = (model, { serial }, rule) =>
    named.some((it) => it.model === model && it.rule === rule && it.row.serial === serial)
  const hasMoved = (model, old) =>
    model.key.some((key) => after.stored(model, old)?.[key] !== old[key])
  /** The keys along which a referential action may have reached a row. */
  const actionsOn = (model, old) =>
    foreignKeysOf(model).filter(({ name, target }) => {
      // Prisma's own actions mix the parts of composite keys, and so reach other parents' rows.
      const overreaches = schema.relationMode && (model.key[1] || target.key[1])
      const parents = overreaches ? before.rows[target.name] : [old[name]]
      return parents.some((parent) => parent && parent !== old && hasMoved(target, parent))
    })
  const found = { broken: [], reachesHidden: false, dangles: false }

  for (const model of schema.models) {
    for (const old of before.rows[model.name]) {
      const row = after.stored(model, old)
      const cascades = actionsOn(model, old).some(({ onDelete }) => onDelete === 'Cascade')
      if (row || (cascades && !isNamed(model, old, 'delete'))) continue
      found.reachesHidden ||= before.isHidden(model, old)
      if (!before.allows(model, 'delete', old)) found.broken.push(`${model.name} delete`)
    }
    for (const row of after.rows[model.name]) {
      const old = before.stored(model, row)
      if (
        old &&
        !isNamed(model, row, 'update') &&
        !isWrittenDirectly(model, old, row, actionsOn(model, old))
      )
        continue
      const rule = old ? 'update' : 'create'
      if (!after.allows(model, rule, row) || (old && !before.allows(model, rule, old))) {
        found.broken.push(`${model.name} ${rule}`)
      }
      found.reachesHidden ||= before.isHidden(model, old)
      for (const { name, target, fields } of foreignKeysOf(model)) {
        if (!row[name]) found.dangles ||= fields.every((field) => row[field] !== null)
        else if (row[name].serial !== old?.[name]?.serial) {
          found.reachesHidden ||= before.isHidden(target, before.stored(target, row[name]))
        }
      }
    }
  }
  return found
}

const foreignKeysOf = (model) => model.relations.filter(({ fields }) => fields)

/** Whether a row differs in more than the keys that a referential action has changed. */
function isWrittenDirectly(model, old, row, actions) {
  const followed = actions.flatMap(({ fields }) => fields)
  const isColumn = (key) => !model.relations.some(({ name }) => name === key)
  return Object.keys(row).some(
    (key) => isColumn(key) && row[key] !== old[key] && !followed.includes(key),
  )
}

/** The rows in the lines of `readTables`. Only numbers and text are as a client gives them. */
function dataOf(tables) {
  const entries = Object.entries(tables)
  return Object.fromEntries(
    entries.map(([table, lines]) => [table, lines.map((line) => JSON.parse(line))]),
  )
}

function joined(results) {
  if (results.length === 1) return results[0]
  if (Array.isArray(results[0])) return results.flat()
  return { count: results.reduce((sum, { count }) => sum + count, 0) }
}

async function rolledBack(client, work) {
  const rollBack = new Error('Roll back')
  let outcome
  try {
    await client.$transaction(async (db) => {
      outcome = await work(db)
      throw rollBack
    }, PATIENT)
  } catch (error) {
    if (error === rollBack) return outcome
    // An error that is not Prisma's, or says that the call is malformed, is the generator's fault.
    if (!(error.code || error.clientVersion) || error.name.includes('Validation')) throw error
    return { error }
  }
}
