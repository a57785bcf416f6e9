import type { Model } from '../../ir/model.js'
import { isDate, isObject } from '../../ir/values.js'
import { isGiven, isOperators, type Args } from '../arguments/objects.js'
import type { Site } from '../arguments/walk.js'
import { pendingOf } from '../updates/pending.js'
import { piecesOf } from './lists.js'

// Prisma goes from one statement to the next by `a IN (…) AND b IN (…)`. For the keys (1, 3) and
// (2, 1) that also takes (1, 1). So composite keys are safe only while one column varies.

/** A `select` of the model's key. */
export function keyOf(model: Model): Args {
  return Object.fromEntries(model.key.map((name) => [name, true]))
}

/** Filters that together name just these rows. Each is short enough, and has one varying column. */
export function filtersFor(model: Model, rows: readonly Args[], bindLimit: number): Args[] {
  // Prisma may bind each key again, and an update binds its data.
  const room = Math.floor((bindLimit - model.fields.size) / (model.key.length + 1))
  const hasOtherKeys = passedOn(model).some((columns) =>
    columns.some((it) => !model.key.includes(it)),
  )
  const [varying, groups] = model.key
    .map(
      (name) =>
        [
          name,
          groupsBy(
            rows,
            model.key.filter((other) => other !== name),
          ),
        ] as const,
    )
    .reduce((best, next) => (next[1].length < best[1].length ? next : best))
  return groups
    .flatMap((group) => piecesOf(group, hasOtherKeys ? 1 : room))
    .map((part) => ({
      ...keyIn(model, part[0]!),
      [varying]: { in: part.map((row) => row[varying]) },
    }))
}

/** The same text for two rows that agree in these columns. */
export function idOf(columns: readonly string[], row: Args): string {
  return JSON.stringify(columns.map((name) => String(isDate(row[name]) ? +row[name] : row[name])))
}

export function keyIn({ key }: Model, row: Args): Args {
  return Object.fromEntries(key.map((name) => [name, row[name]]))
}

function groupsBy(rows: readonly Args[], columns: readonly string[]): Args[][] {
  const groups = new Map<string, Args[]>()
  for (const row of rows) {
    const id = idOf(columns, row)
    if (!groups.get(id)?.push(row)) groups.set(id, [row])
  }
  return [...groups.values()]
}

/** The composite keys by which Prisma itself looks up the children of a row. */
function passedOn(model: Model): (readonly string[])[] {
  if (model.schema.relationMode !== 'prisma') return []
  return [...model.fields.values()].flatMap((field) => {
    const link = field.kind === 'relation' && field.link
    return link && link.kind === 'keys' && !link.holdsForeignKey && link.own[1] ? [link.own] : []
  })
}

/** Whether an `updateMany` or `deleteMany` may reach rows that only share parts of matching keys. */
export function mixesKeys(site: Site, where: unknown): boolean {
  const { model } = site
  const keys = [...(writesByKey(site) ? [model.key] : []), ...passedOn(model)]
  return keys.some((key) => key[1] && varyingColumns(key, site, where).length > 1)
}

/**
 * Whether an `updateMany` may write a row twice. Prisma lists a column of a composite key once for
 * each row, even if all have the same value, and past the bind limit each part then holds that value.
 */
export function repeatsRows(site: Site, where: unknown): boolean {
  const { model, operation } = site
  if (operation === 'deleteMany' || !writesByKey(site) || !model.key[1]) return false
  return varyingColumns(model.key, site, where).length > 0
}

/** Whether writing a row twice with this data differs from writing it once. */
export function isCumulative(data: unknown): boolean {
  return Object.values(data ?? {}).some(
    (change) =>
      pendingOf(change) ??
      (isOperators(change) && CUMULATIVE.some((name) => isGiven(change[name]))),
  )
}

const CUMULATIVE = ['increment', 'decrement', 'multiply', 'divide', 'push']

/** Whether Prisma first selects the keys of a bulk write's rows, and then writes by those. */
function writesByKey({ model, operation, relation }: Site): boolean {
  return !!relation || (model.schema.relationMode === 'prisma' && operation !== 'deleteMany')
}

/** The columns of a key in which the matching rows may differ. */
function varyingColumns(key: readonly string[], { relation }: Site, where: unknown): string[] {
  const fixed = new Set(relation?.link.kind === 'keys' ? relation.link.target : [])
  for (const part of conjuncts(where)) {
    for (const [name, condition] of Object.entries(part)) {
      const value = isOperators(condition) && !condition.mode ? condition.equals : condition
      if (isGiven(value) && (!isObject(value) || isDate(value))) fixed.add(name)
    }
  }
  return key.filter((name) => !fixed.has(name))
}

/** The conditions that a filter joins by AND, with one key each. */
export function conjuncts(where: unknown): Args[] {
  if (Array.isArray(where)) return where.flatMap(conjuncts)
  return Object.entries(where ?? {}).flatMap(([key, value]): Args[] => {
    if (!isGiven(value)) return []
    const isConjunction = key === 'AND' || (key === 'OR' && value.length === 1)
    return isConjunction ? conjuncts(value) : [{ [key]: value }]
  })
}
