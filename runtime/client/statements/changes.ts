import type { Model, RelationField } from '../../ir/model.js'
import { holdsForeignKey } from '../../schema/relations.js'
import { isArgs, isGiven, type Args } from '../arguments/objects.js'
import { walkCall, type Site } from '../arguments/walk.js'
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

export function changesAt(site: Site): Changes {
  const { model, operation, args, parent, relation, writes } = site
  const { provider, relationMode } = model.schema
  const isEmulated = relationMode === 'prisma'
  const isMany = parent ? Array.isArray(writes?.[operation]) : operation.endsWith('Many')
  const isRowByRow =
    !isEmulated && provider === 'mysql' && isMany && /^delete|^updateMany/.test(operation)
  const changes = noChanges(isRowByRow)
  changes.hidesOwnTable = hidesOwnTable(site)

  switch (operation) {
    case 'deleteMany':
      // Prisma may split the last statement, so that one part sees what another has deleted.
      if (isEmulated) note(changes, model)
      if (isEmulated || isRowByRow) cascade(changes, model, model)
      break
    case 'delete': {
      const deletesFirst = !parent && provider !== 'mysql' && !selectsRelation(site)
      if ((isEmulated && !deletesFirst) || isRowByRow) cascade(changes, model, model)
      break
    }
    case 'updateMany':
      if (isRowByRow) cascade(changes, model, model, columnsSet(model, args.data))
      break
    case 'update':
    case 'upsert': {
      const data = operation === 'update' ? args.data : args.update
      if (isEmulated) cascade(changes, model, model, columnsSet(model, data))
      writtenFirst(changes, model, data)
      break
    }
    case 'set':
      // The old links are removed before the new rows are looked up.
      if (relation!.link.kind === 'table') note(changes, parent!.model)
      break
  }
  return changes
}

/** What one part of a split `updateMany` or `deleteMany` changes before the next. */
export function changesWhileSplit({ model, args }: Site): Changes {
  const changes = noChanges(model.schema.relationMode !== 'prisma')
  note(changes, model)
  cascade(changes, model, model, isArgs(args.data) ? columnsSet(model, args.data) : undefined)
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

function columnsSet(model: Model, data: unknown): string[] {
  return Object.keys(data ?? {}).flatMap((name) => {
    const field = model.fields.get(name)
    return holdsForeignKey(field) ? field.link.own : name
  })
}

/** A row that an update is to point at is made first, with all that is nested in it. */
function writtenFirst(changes: Changes, model: Model, data: unknown): void {
  for (const [name, writes] of Object.entries(data ?? {}) as [string, Args | undefined][]) {
    const field = model.fields.get(name)
    if (!holdsForeignKey(field)) continue
    const { create, connectOrCreate } = writes ?? {}
    if (!isGiven(create) && !isGiven(connectOrCreate)) continue
    changes.added.add(field.target.name)
    // In a one-to-one relation, the row that pointed there before lets go first.
    if (isGiven(connectOrCreate) && !field.opposite?.list) {
      note(changes, model)
      note(changes, field.target)
      for (const column of field.link.own) changes.columns.add(column)
    }
    const noteNested = (
      nested: Args,
      relation: RelationField,
      { parent, model: owner }: Site,
    ): Args => {
      if (!parent) return nested
      note(changes, owner)
      note(changes, relation.target)
      if (relation.target === model && relation.link.kind === 'keys') {
        for (const column of relation.link.target) changes.columns.add(column)
      }
      return nested
    }
    walkCall({ writes: noteNested }, model, 'update', { data: { [name]: writes } })
  }
}

function selectsRelation({ model, args }: Site): boolean {
  const selection = (args.select ?? args.include ?? {}) as Args
  return Object.keys(selection).some(
    (name) => selection[name] && (name === '_count' || model.fields.get(name)?.kind === 'relation'),
  )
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
