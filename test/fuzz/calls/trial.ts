import { isDeepStrictEqual } from 'node:util'
import { openSchema } from '../../support/custom-schema.js'
import { compilerFor } from './compile.js'
import { schemaOptions } from './draw/schema-text.js'
import { judge } from './judge.js'
import { hasUnreliableCount, unreliableTables } from './oracle/cascades.js'
import { expectedOutcome } from './oracle/oracle.js'
import { asSeenBy, linkRows } from './oracle/rows.js'
import { perform } from './perform.js'
import { copiesDdl, readRows, readTables, restoreData, writeData } from './tables.js'

/**
 * A database for a drawn schema, on which cases are checked. Its `state` is what it now holds: as
 * text in `tables`, as a client gives it in `data`, and with every relation followed in `rows`.
 */
export async function openTrial(name, schema, product) {
  const ddl = (derived) => derived + copiesDdl(schema)
  const database = await openSchema(name, { ...schemaOptions(schema), ddl })
  const { client, statements, close } = database
  const compiler = compilerFor(product, database, schema)
  let filled

  async function observe(tables) {
    const data = { ...trial.state?.data }
    for (const each of [...schema.models, ...schema.links]) {
      const lines = tables[each.table]
      if (isDeepStrictEqual(lines, trial.state?.tables[each.table])) continue
      data[each.table] = await readRows(client, each, lines)
    }
    trial.state = { data, tables, rows: linkRows(schema, data) }
  }

  async function fill(data) {
    await writeData(client, schema, data)
    await observe(await readTables(client, schema))
    filled = trial.state
  }

  /** Goes back to the rows of the last `fill`. */
  async function restore() {
    if (trial.state !== filled) await restoreData(client, schema)
    trial.state = filled
  }

  async function check(drawn) {
    const { data, tables: before, rows: stored } = trial.state
    const replaces = drawn.client.extensions.some((extension) => extension.replaces)
    const rows = replaces ? linkRows(schema, asSeenBy(drawn.client, schema, data)) : stored
    const { writes, grouping } = drawn

    const expected = await expectedOutcome({ schema, rows, writes, ...compiler.forOracle(drawn) })
    const actual = await perform(compiler.forProduct(drawn), grouping, statements)
    const sent = statements.splice(0)
    const after = writes && sent.length > 0 ? await readTables(client, schema) : before
    const hasChanged = !isDeepStrictEqual(before, after)
    if (hasChanged) await observe(after)
    const unreliable = unreliableTables(schema, drawn)
    const isCountLoose = hasUnreliableCount(schema, drawn.calls.at(-1))
    const seen = { expected, actual, before, after, unreliable, isCountLoose }
    return { ...judge(drawn, seen), sent, hasChanged }
  }

  const trial = { schemaText: database.schema, state: undefined, fill, restore, check, close }
  return trial
}
