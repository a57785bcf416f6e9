import type { Model } from '../../ir/model.js'
import { isDate, isDecimal, isObject } from '../../ir/values.js'
import { conjuncts, isLogic, isOperators, type Args } from '../call/objects.js'
import { pendingOf } from '../call/pending.js'
import { selecting } from '../call/selection.js'
import type { Data, Site } from '../call/site.js'
import { CALLS } from '../operations.js'

// Prisma goes from one statement to the next by `a IN (…) AND b IN (…)`. For the keys (1, 3) and
// (2, 1) that also takes (1, 1). So composite keys are safe only while one column varies.

/** A `findMany` that gives the keys of the rows that pass a filter. */
export function findKeys(model: Model, where: Args | undefined): Site {
  return { model, operation: CALLS.findMany, where, selection: selecting(model.key) }
}

export function piecesOf<Item>(items: readonly Item[], size: number): Item[][] {
  const length = Math.ceil(items.length / size)
  return Array.from({ length }, (_, index) => items.slice(index * size, (index + 1) * size))
}

/** Filters that together name just these rows. Each is short enough, and has one varying column. */
export function filtersFor(model: Model, rows: readonly Args[], bindLimit: number): Args[] {
  // Prisma may bind each key again, and an update binds its data.
  const room = Math.max(1, Math.floor((bindLimit - model.fields.size) / (model.key.length + 1)))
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

/** The same text for two rows that agree in these columns, and never for two that differ. */
export function idOf(columns: readonly string[], row: Args): string {
  return JSON.stringify(columns.map((name) => textOf(row[name])))
}

export function textOf(value: unknown): string | null {
  if (value === null || value === undefined) return null
  if (isDate(value)) return String(+value)
  if (ArrayBuffer.isView(value)) return Array.prototype.join.call(value)
  if (isDecimal(value)) return value.toFixed()
  return isObject(value) ? JSON.stringify(value) : String(value)
}

/** The columns of a unique filter, among which is its key, and its other conditions. */
export function partsOfUnique(model: Model, where: Args): [key: Args, conditions: Args[]] {
  const key: Args = {}
  const conditions: Args[] = []
  for (const [name, value] of Object.entries(where)) {
    if (!isLogic(name) && model.fields.get(name)?.kind !== 'relation') key[name] = value
    else conditions.push(...conjuncts({ [name]: value }))
  }
  return [key, conditions]
}

/** A unique filter as an ordinary one, which takes no composite key under one name. */
export function spelledOut(model: Model, unique: Args): { key: Args; where: Args } {
  const [given, conditions] = partsOfUnique(model, unique)
  const parts = Object.entries(given).map(([name, value]) =>
    model.fields.has(name) ? { [name]: value } : value,
  )
  return { key: Object.assign({}, ...parts), where: { AND: [...parts, ...conditions] } }
}

export function uniqueFilterOf(model: Model, row: Args): Args {
  return model.key.length > 1 ? { [model.keyName]: keyIn(model, row) } : keyIn(model, row)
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
export function mixesKeys(site: Site): boolean {
  const { model } = site
  const keys = [...(writesByKey(site) ? [model.key] : []), ...passedOn(model)]
  return keys.some((key) => key[1] && varyingColumns(key, site).length > 1)
}

/**
 * Whether an `updateMany` may write a row twice. Prisma lists a column of a composite key once for
 * each row, even if all have the same value, and past the bind limit each part then holds that value.
 */
export function repeatsRows(site: Site): boolean {
  const { model, operation } = site
  if (operation.deletes || !writesByKey(site) || !model.key[1]) return false
  return varyingColumns(model.key, site).length > 0
}

/** Whether writing a row twice with this data differs from writing it once. */
export function isCumulative(data: Data | undefined): boolean {
  return Object.values(data?.columns ?? {}).some(
    (change) =>
      pendingOf(change) ?? (isOperators(change) && CUMULATIVE.some((name) => name in change)),
  )
}

const CUMULATIVE = ['increment', 'decrement', 'multiply', 'divide', 'push']

/** Whether Prisma first selects the keys of a bulk write's rows, and then writes by those. */
function writesByKey({ model, operation, relation }: Site): boolean {
  return !!relation || (model.schema.relationMode === 'prisma' && !operation.deletes)
}

/** The columns of a key in which the matching rows may differ. */
function varyingColumns(key: readonly string[], { relation, where }: Site): string[] {
  const fixed = new Set(relation?.link.kind === 'keys' ? relation.link.target : [])
  for (const part of conjuncts(where)) {
    for (const [name, condition] of Object.entries(part)) {
      const value = isOperators(condition) && !condition.mode ? condition.equals : condition
      if (value !== undefined && (!isObject(value) || isDate(value))) fixed.add(name)
    }
  }
  return key.filter((name) => !fixed.has(name))
}
