import type { Model, RelationField } from '../../ir/model.js'
import { holdsForeignKey } from '../../schema/relations.js'
import { countedIn, includedIn } from '../call/selection.js'
import { placesOf, type Data, type Place, type Site } from '../call/site.js'
import { NESTED } from '../operations.js'
import { hidesOwnTable } from './sites.js'

/** What a write changes before the last time that its filter is read. Models go by name. */
export interface Changes {
  /** The models with rows that are changed, each with its foreign keys along which that happens. */
  readonly rows: Map<string, Set<string>>
  /** The models that only gain rows. */
  readonly added: Set<string>
  /** The columns that change in the written model itself. */
  readonly columns: Set<string>
  /**
   * MySQL reads the filter for one row, changes that row and all that hangs on it, and goes on to the
   * next. Prisma's own cascades run for all rows first.
   */
  readonly isRowByRow: boolean
  /** Whether the written rows lose their many-to-many links. */
  dropsLinks?: boolean
  /** Whether the write fails if its filter has a subquery on the written table. */
  hidesOwnTable?: boolean
}

/** In place of a foreign key, for a change that does not come down one. */
const DIRECTLY = ''

function noChanges(isRowByRow = false): Changes {
  return { rows: new Map(), added: new Set(), columns: new Set(), isRowByRow }
}

function note({ rows }: Changes, model: Model, along = DIRECTLY): boolean {
  const known = rows.get(model.name) ?? new Set()
  rows.set(model.name, known)
  return !known.has(along) && !!known.add(along)
}

export function changesAt({ site, parent, writes }: Place): Changes {
  const { model, operation, relation, update } = site
  const { provider, relationMode } = model.schema
  const isEmulated = relationMode === 'prisma'
  const isBulk = operation.finds === 'many'
  const takesSeveral = parent ? !!writes?.isList && (!!operation.deletes || isBulk) : isBulk
  const isRowByRow = !isEmulated && provider === 'mysql' && takesSeveral
  const changes = noChanges(isRowByRow)
  changes.hidesOwnTable = hidesOwnTable(site)

  if (operation.deletes) {
    // Prisma may split the last statement, so that one part sees what another has deleted.
    if (isEmulated && isBulk) note(changes, model)
    const selectsRelation = includedIn(site)[0] ?? countedIn(site)[0]
    const deletesFirst = !isBulk && !parent && provider !== 'mysql' && !selectsRelation
    if ((isEmulated && !deletesFirst) || isRowByRow) cascade(changes, model, model)
  } else if (update) {
    if (isBulk ? isRowByRow : isEmulated) cascade(changes, model, model, columnsSet(update))
    writtenFirst(changes, model, update)
  } else if (operation === NESTED.set && relation!.link.kind === 'table') {
    // The old links are removed before the new rows are looked up.
    note(changes, parent!.site.model)
  }
  return changes
}

/** What one part of a split `updateMany` or `deleteMany` changes before the next. */
export function changesWhileSplit({ model, update }: Site): Changes {
  const changes = noChanges(model.schema.relationMode !== 'prisma')
  note(changes, model)
  cascade(changes, model, model, update && columnsSet(update))
  return changes
}

/** Follows the referential actions of deleting rows, or with `columns` of changing those. */
function cascade(
  changes: Changes,
  written: Model,
  model: Model,
  columns?: readonly string[],
): void {
  if (model === written)
    changes.dropsLinks ||= !columns || model.key.some((it) => columns.includes(it))
  for (const field of model.fields.values()) {
    if (field.kind !== 'relation' || field.link.kind !== 'keys' || field.link.holdsForeignKey)
      continue
    const { link, target, opposite } = field
    if (!opposite || (columns && !link.own.some((name) => columns.includes(name)))) continue
    const action = columns ? opposite.onUpdate : opposite.onDelete
    if (action === 'Restrict' || action === 'NoAction') continue
    const isDeleted = !columns && action === 'Cascade'
    if (target === written && !isDeleted) for (const name of link.target) changes.columns.add(name)
    if (!note(changes, target, opposite.name)) continue
    cascade(changes, written, target, isDeleted ? undefined : link.target)
  }
}

function columnsSet({ columns, writes }: Data): string[] {
  const keys = writes.flatMap(({ relation }) =>
    holdsForeignKey(relation) ? relation.link.own : [],
  )
  return [...Object.keys(columns), ...keys]
}

/** A row that an update is to point at is made first, with all that is nested in it. */
function writtenFirst(changes: Changes, model: Model, data: Data): void {
  for (const { relation, operation, items } of data.writes) {
    if (!holdsForeignKey(relation) || !operation.creates || operation.updates) continue
    changes.added.add(relation.target.name)
    // In a one-to-one relation, the row that pointed there before lets go first.
    if (operation.links && !relation.opposite?.list) {
      note(changes, model)
      note(changes, relation.target)
      for (const column of relation.link.own) changes.columns.add(column)
    }
    for (const { site, parent } of items.flatMap(placesOf)) {
      if (!parent) continue
      note(changes, parent.site.model)
      note(changes, site.model)
      const { link } = site.relation!
      if (site.model === model && link.kind === 'keys') {
        for (const column of link.target) changes.columns.add(column)
      }
    }
  }
}

/** Whether what a filter on `model` reads at the end of these relations may change under it. */
export function reaches(changes: Changes, model: Model, path: readonly RelationField[]): boolean {
  // Row by row, a row's own children are safe as long as nothing else leads to them.
  let isOwn = changes.isRowByRow
  return path.some(({ target, link, opposite }, depth) => {
    const along = changes.rows.get(target.name)
    const isSelf = target.name === model.name
    isOwn &&= !isSelf && along?.size === 1 && along.has(opposite?.name ?? DIRECTLY)
    if (along && !isOwn) return true
    if (link.kind === 'table' && changes.dropsLinks) {
      if (isSelf || (depth > 0 && path[depth - 1]!.target.name === model.name)) return true
    }
    const isChecked = link.kind === 'keys' && link.holdsForeignKey
    return changes.added.has(target.name) && !(isChecked && model.schema.relationMode !== 'prisma')
  })
}

/** The names of the models that lose rows, or have some changed, when rows of this one are deleted. */
export function deletedWith(model: Model): Set<string> {
  const changes = onlyRowsOf(model)
  cascade(changes, model, model)
  return new Set(changes.rows.keys())
}

export function onlyRowsOf(model: Model): Changes {
  const changes = noChanges()
  note(changes, model)
  return changes
}
