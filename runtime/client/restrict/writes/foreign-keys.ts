import type { Model } from '../../../ir/model.js'
import { holdsForeignKey, type KeyedRelation } from '../../../schema/relations.js'
import { isOperators, type Args } from '../../call/objects.js'
import { idOf } from '../../statements/keys.js'
import { pendingOf } from '../../call/pending.js'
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
      rows.some((data) => field.link.own.some((name) => name in data)) &&
      rules.limits(field.target, 'read'),
  )
}

export function setsWholeKey({ link }: KeyedRelation, data: Args): boolean {
  return link.own.every((name) => name in data)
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

/**
 * Fails as `connect` does unless each target is visible. `current` is the row that is updated. With
 * `maySkip`, a new row may turn out to be a duplicate that is not created.
 */
export async function requireVisibleTargets(
  writer: Writer,
  model: Model,
  rows: readonly Args[],
  current?: Args,
  maySkip = false,
): Promise<void> {
  const { rules } = writer
  for (const { name, link, target } of keysSetBy(rules, model, rows)) {
    const keyIn = (data: Args, columns: readonly string[]): Args =>
      Object.fromEntries(
        columns.map((column, at) => [
          link.target[at],
          valueSet(model, name, data[column], current?.[column]),
        ]),
      )
    const targets = new Map<string, Args>()
    for (const wanted of rows.map((data) => keyIn(data, link.own))) {
      const isWhole = Object.values(wanted).every((value) => value !== null && value !== undefined)
      if (isWhole && !writer.reached.has(targetId(target, link.target, wanted)))
        targets.set(idOf(link.target, wanted), wanted)
    }
    if (current) targets.delete(idOf(link.own, current))

    // A row may point at itself, or at another that the same statement creates.
    const own: Args[] = []
    for (const data of target === model ? rows : []) {
      const id = idOf(link.target, { ...current, ...data })
      if (targets.has(id)) own.push(targets.get(id)!)
      targets.delete(id)
    }
    const count = (keys: Args[], conditions: Args[]): Promise<number> =>
      countAmong(writer, target, keys, conditions, link.target)
    const visible = rules.passing(target, 'read')
    // The database may take two keys for one, such as a UUID in either case. Halving sets them apart.
    const areVisible = async (keys: Args[]): Promise<boolean> => {
      if ((await count(keys, visible)) === keys.length) return true
      const half = keys.length >> 1
      return half > 0 && (await areVisible(keys.slice(0, half))) && areVisible(keys.slice(half))
    }
    const isMissing = !(await areVisible([...targets.values()]))
    if (isMissing || (maySkip && (await count(own, visible)) < (await count(own, []))))
      await notFound(writer, target)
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
  if (given === undefined) return current
  // Prisma sends numbers as JSON, which has no NaN or infinity.
  if (typeof given === 'number' && !Number.isFinite(given)) return null
  if (isOperators(given)) {
    const { set = current, ...others } = given
    if (Object.keys(others).length === 0) return valueSet(model, relation, set, current)
  } else if (!pendingOf(given)) return given
  throw cannotEnforce(
    `This write calculates the key of ${model.name}.${relation}, so it could point at a hidden row.`,
    'Set the key to a value, or use connect.',
  )
}
