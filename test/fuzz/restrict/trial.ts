import { isDeepStrictEqual } from 'node:util'
import { openSchema, schemaText } from '../../support/custom-schema.js'
import { ddlFor } from '../../support/ddl.js'
import { compilerFor } from '../calls/compile.js'
import { schemaOptions } from '../calls/draw/schema-text.js'
import { unreliableTables } from '../calls/oracle/cascades.js'
import { asSeenBy, linkRows } from '../calls/oracle/rows.js'
import { perform } from '../calls/perform.js'
import { copiesDdl, readRows, readTables, restoreData, writeData } from '../calls/tables.js'
import { judgeRestricted, observed } from './judge.js'
import { expectedRead } from './oracle/reads.js'
import { worldOf } from './oracle/world.js'
import { expectedWrite } from './oracle/writes.js'

/**
 * A database for a drawn schema, and a copy without foreign keys that holds only the visible rows.
 * After each case the database is as it was.
 */
export async function openTrial(name, schema, product) {
  const options = schemaOptions(schema)
  const { provider } = schema
  const unlinked = ddlFor(schemaText(provider, options), { provider, relationMode: 'prisma' })
  const database = await openSchema(name, {
    ...options,
    ddl: (derived) => derived + copiesDdl(schema),
  })
  const copy = await openSchema(name, { ...options, ddl: unlinked + copiesDdl(schema) })
  const { client, statements } = database
  const [compiler, onCopy] = [database, copy].map((it) => compilerFor(product, it, schema))
  let rules, world

  /** Replaces the rows of the database, but not of the copy. */
  async function fill(given) {
    await writeData(client, schema, given)
    const tables = await readTables(client, schema)
    const data = {}
    for (const each of [...schema.models, ...schema.links]) {
      data[each.table] = await readRows(client, each, tables[each.table])
    }
    trial.state = { data, tables, rows: linkRows(schema, data) }
  }

  async function applyRules(drawn) {
    rules = drawn
    world = worldOf(schema, rules.policies, trial.state.data)
    await writeData(copy.client, schema, world.visible)
  }

  async function expectedOutcome(drawn) {
    const { data, tables } = trial.state
    const rowsSeenIn = ({ visible }) => linkRows(schema, asSeenBy(drawn.client, schema, visible))
    const rows = rowsSeenIn(world)
    const tier = drawn.features.has('query extension') ? 1 : undefined
    const setting = {
      schema,
      policies: rules.policies,
      world,
      rows,
      rowsSeenIn,
      data,
      tables,
      tier,
    }
    const results = []
    let outcome
    for (const [at, { writes }] of drawn.calls.entries()) {
      const { client, calls } = (writes ? compiler : onCopy).forOracle(drawn)
      outcome = await (writes ? expectedWrite : expectedRead)({ ...setting, client }, calls[at])
      if (outcome.error) return outcome
      results.push(outcome.results[0])
    }
    copy.statements.length = 0
    return { ...outcome, results }
  }

  async function run(drawn, compiled) {
    const actual = await perform(compiled, drawn.grouping, statements)
    const sent = statements.splice(0)
    const before = trial.state.tables
    const mayHaveWritten = sent.some(({ sql }) => /^(INSERT|UPDATE|DELETE)/.test(sql))
    const after = mayHaveWritten ? await readTables(client, schema) : before
    const hasChanged = !isDeepStrictEqual(before, after)
    if (hasChanged) await restoreData(client, schema)
    return { actual, sent, before, after, hasChanged }
  }

  /** `again` makes the calls once more, and gives a failure if the caller could tell the two apart. */
  async function check(drawn) {
    const expected = await expectedOutcome(drawn)
    const compiled = compiler.forProduct(drawn)
    const outcome = await run(drawn, compiled)
    const { sent, hasChanged } = outcome
    const unreliable = unreliableTables(schema, drawn)
    const again = async () => {
      const [first, second] = [outcome, await run(drawn, compiled)].map(({ actual }) =>
        observed(drawn, actual),
      )
      return first !== second && { fault: 'hidden rows show', details: `${first}\n${second}`, sent }
    }
    return {
      ...judgeRestricted(drawn, rules, { ...outcome, expected, unreliable }),
      sent,
      hasChanged,
      again,
    }
  }

  const close = () => Promise.all([database.close(), copy.close()])
  const trial = { schemaText: database.schema, fill, applyRules, restore() {}, check, close }
  return trial
}
