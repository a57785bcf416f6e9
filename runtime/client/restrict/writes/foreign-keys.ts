import type { Model } from '../../../ir/model.js'
import { holdsForeignKey, type KeyedRelation } from '../../../schema/relations.js'
import { isGiven, isOperators, narrowed, type Args } from '../../arguments/objects.js'
import { filtersFor, idOf, keyOf } from '../../statements/keys.js'
import { pendingOf } from '../../updates/pending.js'
import { cannotEnforce, type Rulebook } from '../rules.js'
import { countAmong } from './checks.js'
import { notFound, type Writer } from './writer.js'

// Setting a foreign key by hand is connecting. The target must be visible before the write, since
// the write itself may be what shows it, as when a user joins a hidden team. Composite
// keys may share a column, such as the tenant's, so to connect one relation may set another's key.

/** The relations to models with hidden rows whose key some of these data set. */
export function keysSetBy(rules: Rulebook, model: Model, rows: readonly Args[]): KeyedRelation[] {
  return [...model.fields.values()].filter(
    (field): field is KeyedRelation =>
      holdsForeignKey(field) &&
      rows.some((data) => field.link.own.some((name) => isGiven(data?.[name]))) &&
      !!rules.filter(field.target, 'read'),
  )
}

export function setsWholeKey({ link }: KeyedRelation, data: Args): boolean {
  return link.own.every((name) => isGiven(data[name]))
}

/** Notes that the write has a right to point at a row, by these of its columns. */
export function noteReached(
  writer: Writer,
  model: Model,
  columns: readonly string[],
  row: Args,
): void {
  writer.reached.add(targetId(model, columns, row))
}

function targetId(model: Model, columns: readonly string[], row: Args): string {
  return `${model.name} ${columns.join()} ${idOf(columns, row)}`
}

/** Fails as `connect` does unless each target is visible. `current` is the row that is updated. */
export async function requireVisibleTargets(
  writer: Writer,
  model: Model,
  rows: readonly Args[],
  current?: Args,
): Promise<void> {
  const { rules, run } = writer
  for (const { name, link, target } of keysSetBy(rules, model, rows)) {
    const targets = new Map<string, Args>()
    for (const data of rows) {
      const values = link.own.map((column) =>
        valueSet(model, name, data[column], current?.[column]),
      )
      if (values.some((value) => value === null || value === undefined)) continue
      const wanted = Object.fromEntries(link.target.map((column, at) => [column, values[at]]))
      if (writer.reached.has(targetId(target, link.target, wanted))) continue
      targets.set(idOf(link.target, wanted), wanted)
    }
    if (current) targets.delete(idOf(link.own, current))

    let found = 0
    const byTarget = { ...target, key: link.target }
    for (const keys of filtersFor(byTarget, [...targets.values()], rules.settings.bindLimit)) {
      const where = narrowed(keys, rules.passing(target, 'read'))
      found += ((await run(target, 'findMany', { where, select: keyOf(target) })) as Args[]).length
    }
    if (found < targets.size) await notFound(writer, target)
  }
}

/** For new rows where a default completes a composite key, which only the database knows. */
export async function requireVisibleDefaults(
  writer: Writer,
  model: Model,
  given: readonly Args[],
  created: readonly Args[],
): Promise<void> {
  for (const field of keysSetBy(writer.rules, model, given)) {
    const { own } = field.link
    if (!own[1] || given.every((data) => setsWholeKey(field, data))) continue
    // Whole keys were checked before the write, which may itself have hidden their targets.
    const checked = new Set(
      given.filter((data) => setsWholeKey(field, data)).map((data) => idOf(own, data)),
    )
    const linked = created.filter(
      (row) => own.every((name) => row[name] !== null) && !checked.has(idOf(own, row)),
    )
    const isHidden = { [field.name]: { is: writer.rules.hidden(field.target, {}) } }
    if (await countAmong(writer, model, linked, [isHidden])) await notFound(writer, field.target)
  }
}

function valueSet(model: Model, relation: string, given: unknown, current: unknown): unknown {
  if (!isGiven(given)) return current
  if (isOperators(given)) {
    const { set = current, ...others } = given
    if (!Object.values(others).some(isGiven)) return set
  } else if (!pendingOf(given)) return given
  throw cannotEnforce(
    `This write calculates the key of ${model.name}.${relation}, so it could point at a hidden row.`,
    'Set the key to a value, or use connect.',
  )
}
