import type { Model } from '../../../ir/model.js'
import { narrowed, type Args } from '../../call/objects.js'
import { CALLS } from '../../operations.js'
import { deletedWith } from '../../statements/changes.js'
import { filtersFor, idOf } from '../../statements/keys.js'
import { run } from '../access.js'
import { denied, type RuleName } from '../rules.js'
import type { Writer, Written } from './writer.js'

// Written rows are checked when the whole call is done, since a rule may ask for rows that a later
// part creates. A row that is changed again or deleted is checked before that, or a call could
// grant itself a right, use it, and take it back.

export function checkLater(writer: Writer, model: Model, rule: RuleName, rows: Args[]): void {
  if (rows.length === 0 || !writer.rules.limits(model, rule)) return
  const last = writer.written.at(-1)
  if (last?.model !== model || last.rule !== rule || last.mayBeGone) {
    writer.written.push({ model, rule, rows: [...rows] })
  } else for (const row of rows) last.rows.push(row)
}

export async function checkAll(writer: Writer): Promise<void> {
  for (const written of writer.written.splice(0)) await check(writer, written)
}

/** Before a row is changed, or without `row` before any rows of the model are. */
export async function checkBeforeUpdate(writer: Writer, model: Model, row?: Args): Promise<void> {
  const id = row && idOf(model.key, row)
  for (const written of writer.written) {
    if (written.model !== model) continue
    const rows = row ? written.rows.filter((it) => idOf(model.key, it) === id) : written.rows
    await check(writer, { ...written, rows })
    // The update's own check takes over, under the row's new key.
    if (row) written.rows = written.rows.filter((it) => !rows.includes(it))
    else written.mayBeGone = true
  }
}

export async function checkBeforeDelete(writer: Writer, model: Model): Promise<void> {
  const models = deletedWith(model)
  for (const written of writer.written) {
    if (!models.has(written.model.name)) continue
    await check(writer, written)
    written.mayBeGone = true
  }
}

async function check(writer: Writer, { model, rule, rows, mayBeGone }: Written): Promise<void> {
  if (rows.length === 0) return
  const passing = await countAmong(writer, model, rows, writer.rules.passing(model, rule))
  const present = mayBeGone ? await countAmong(writer, model, rows, []) : rows.length
  if (passing < present) throw denied(model, rule)
}

/** How many of these rows meet some conditions. They are named by the columns of `key`. */
export async function countAmong(
  writer: Writer,
  model: Model,
  rows: readonly Args[],
  conditions: Args[],
  key = model.key,
): Promise<number> {
  let total = 0
  for (const keys of filtersFor({ ...model, key }, rows, writer.session.bindLimit)) {
    // Only a model's own method would turn `_count: true` into this.
    const search = {
      where: narrowed(keys, conditions),
      options: { select: { _count: { select: { _all: true } } } },
    }
    const counted = (await run(writer, model, CALLS.aggregate, search)) as Record<
      string,
      Record<string, number>
    >
    total += counted['_count']!['_all']!
  }
  return total
}
