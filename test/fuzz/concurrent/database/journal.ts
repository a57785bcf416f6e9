// Triggers copy each row that is written, as it was and as it became, into a journal. The journal is
// committed and rolled back with the write. So it holds exactly the writes that lasted, and shows
// the row that each one met, in whatever order the statements ran.
import { columnsOf, ROWS } from './schema.js'

const MODELS = Object.keys(ROWS)
const quoterFor = (provider) => (name) => (provider === 'mysql' ? `\`${name}\`` : `"${name}"`)

export function withJournal(tables, provider) {
  const quote = quoterFor(provider)
  const toJson = provider === 'postgresql' ? 'json_build_object' : 'json_object'
  const trigger = (model, event) => {
    const json = (row) =>
      `${toJson}(${columnsOf(model).map((column) => `'${column}', ${row}.${quote(column)}`)})`
    const before = event === 'INSERT' ? 'NULL' : json('OLD')
    const after = event === 'DELETE' ? 'NULL' : json('NEW')
    const note = `INSERT INTO journal VALUES ('${model}', ${before}, ${after});`
    const name = `note_${model}_${event}`
    const head = `CREATE TRIGGER ${name} AFTER ${event} ON ${quote(model)} FOR EACH ROW`
    if (provider === 'mysql') return `${head} ${note}`
    if (provider === 'sqlite') return `${head} BEGIN ${note} END;`
    return `CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql
      AS $$ BEGIN ${note} RETURN NULL; END $$; ${head} EXECUTE FUNCTION ${name}();`
  }
  return [
    tables,
    'CREATE TABLE journal (model VARCHAR(10), was VARCHAR(200), became VARCHAR(200));',
    ...MODELS.flatMap((model) => ['INSERT', 'UPDATE', 'DELETE'].map((it) => trigger(model, it))),
  ].join('\n')
}

export async function readJournal({ select }) {
  const lines = await select('SELECT model, was, became FROM journal')
  return lines.map(([model, was, became]) => ({
    model,
    kind: !was ? 'create' : became ? 'update' : 'delete',
    before: JSON.parse(was),
    after: JSON.parse(became),
  }))
}

/** Puts `ROWS` back, and empties the journal. */
export function resetTables({ runScript }, provider) {
  const quote = quoterFor(provider)
  const insert = (model) => {
    const values = ROWS[model].map((row) => `(${Object.values(row)})`)
    return `INSERT INTO ${quote(model)} (${columnsOf(model).map(quote)}) VALUES ${values}`
  }
  const deletes = MODELS.toReversed().map((model) => `DELETE FROM ${quote(model)}`)
  return runScript(
    ['BEGIN', ...deletes, ...MODELS.map(insert), 'DELETE FROM journal', 'COMMIT;'].join('; '),
  )
}
