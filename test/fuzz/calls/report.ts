import { USERS } from './compile.js'
import { callSource } from './draw/case.js'
import { literal } from './draw/columns.js'
import { numbers } from './draw/lists.js'

const SHOWN_ROWS = 20

/** All that is needed to see a failure again: by its seed, or by hand. */
export function describeFailure({ name, seed, number, schemaText, state, drawn, ...outcome }) {
  const statements = outcome.sent.slice(0, 12).map(({ sql, args }) => {
    return `${sql.replace(/((\?|\$\d+),\s?){8,}/g, '…, ').slice(0, 900)} -- ${args.length} values`
  })
  return [
    `${outcome.fault} on ${name} (${[...drawn.features].join(', ')})`,
    `Case ${number} of: TEST_DATABASES=${name} FUZZ_SEED=${seed} FUZZ_SCHEMAS=1 npm run fuzz -- ${outcome.generator ?? 'calls'}`,
    caseSource(drawn),
    outcome.details,
    `Sent:\n${statements.join('\n')}`,
    schemaText,
    ...Object.entries(state.data).map(([table, rows]) => `${table}:\n${describeRows(rows)}`),
  ].join('\n\n')
}

function caseSource({ client, grouping, calls, declarations, features }) {
  const options = [
    client.sql ? 'adapter: withSql(adapter)' : 'adapter',
    client.omits && 'omit: { /* each model */: { name: true } }',
  ]
  const sources = calls.map(callSource)
  const inTurn = sources.map((source) => `await ${source}`)
  const ways = {
    alone: inTurn.join('\n'),
    interactive: `await db.$transaction(async (db) => { ${inTurn.join('; ')} })`,
    batch: `await db.$transaction([${sources.join(', ')}])`,
    together: `await Promise.all([${sources.join(', ')}])`,
  }
  return [
    features.has('long list') && String(numbers).replace(/\s+/g, ' '),
    USERS,
    ...declarations,
    `const db = new PrismaClient({ ${options.filter(Boolean).join(', ')} })`,
    ...client.extensions.map(({ source }) => `  .$extends(${source})`),
    ways[grouping],
  ]
    .filter(Boolean)
    .join('\n')
}

/** Of a large table, the rows that begin a block of like ones, and the last. */
function describeRows(rows) {
  const shape = (row) =>
    Object.entries(row).map(([key, value]) =>
      /^(serial|id|A|B)$|Id$/.test(key) ? value === null : literal(value),
    )
  const isShown = (row, at) =>
    at < SHOWN_ROWS || at === rows.length - 1 || `${shape(row)}` !== `${shape(rows[at - 1])}`
  return rows
    .map((row, at) => (isShown(row, at) ? `${literal(row)}\n` : '…'))
    .join('')
    .replace(/…+/g, '… and so on, with serials and ids counting up\n')
    .trimEnd()
}

export function describeTally(name, seed, { schemas, calls, cases, writes, changed, ...tally }) {
  const share = (counts) =>
    `${((100 * total(counts)) / cases).toFixed(1)}% ${JSON.stringify(counts)}`
  return [
    `${name}, seed ${seed}: ${schemas} schemas, ${calls} calls in ${cases} cases`,
    `${writes} cases write, and ${changed} of them change a table`,
    `refused ${share(tally.refused)}`,
    `undecided ${share(tally.undecided)}`,
    `failed ${share(tally.failed)}`,
  ].join('\n  ')
}

export const total = (counts) => Object.values(counts).reduce((sum, count) => sum + count, 0)
