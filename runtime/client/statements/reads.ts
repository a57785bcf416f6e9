import type { Model, RelationField } from '../../ir/model.js'
import { nodesIn } from '../../targets/prisma/nodes.js'
import { isOperators, type Args } from '../call/objects.js'
import type { Site } from '../call/site.js'
import { topOf, walkFilter, walkRelation, type FilterVisitor } from '../call/walk-filter.js'
import type { Marked } from '../embedding.js'
import { referenceOf } from '../private/config.js'
import type { Settings } from '../settings.js'
import { changesWhileSplit, reaches, type Changes } from './changes.js'
import { isSubqueryOn } from './sites.js'

type Path = readonly RelationField[]

/** Whether a translated filter reads anything that these changes touch. */
export function isAffected(
  settings: Settings,
  model: Model,
  where: unknown,
  changes: Changes,
): boolean {
  const { rows, added, dropsLinks, hidesOwnTable } = changes
  if (rows.size + added.size === 0 && !dropsLinks && !hidesOwnTable) return false
  let isFound = false
  forEachRead(settings, model, where, (path, column, isSubquery) => {
    isFound ||= path.length > 0 ? reaches(changes, model, path) : changes.columns.has(column!)
    isFound ||= !!hidesOwnTable && !!isSubquery
  })
  return isFound
}

/** The conditions that each statement of a write can repeat, since no earlier one changes what they read. */
export function steadyParts(settings: Settings, write: Site, conditions: Args[]): Args[] {
  const changes = changesWhileSplit(write)
  return conditions.filter((it) => !isAffected(settings, write.model, it, changes))
}

/** The columns of its own row on which a translated filter depends. */
export function ownColumnsRead(settings: Settings, model: Model, where: unknown): string[] {
  const names = new Set<string>()
  forEachRead(settings, model, where, ([first], column) => {
    const own = !first ? [column!] : first.link.kind === 'keys' ? first.link.own : []
    for (const name of own) names.add(name)
  })
  return [...names].filter((name) => model.fields.has(name))
}

/** `isSubquery` is set for a relation filter that Prisma makes a subquery on `model` in a write. */
function forEachRead(
  { embedder }: Settings,
  model: Model,
  where: unknown,
  read: (path: Path, column?: string, isSubquery?: boolean) => void,
): void {
  const visitor: FilterVisitor = {
    column(condition, field, { path }, _also, name) {
      const marked = embedder?.markedBy(condition)
      if (marked) readSql(marked, path, read)
      else {
        // A composite key holds its columns.
        const names = field ? [name] : Object.keys(condition as object)
        for (const each of [...names, ...referencesIn(condition)]) read(path, each)
      }
      return condition
    },
    relation(value, field, at) {
      read([...at.path, field], undefined, isSubqueryOn(model, field, value, at))
      return walkRelation(visitor, value, field, at)
    },
  }
  walkFilter(visitor, where, topOf(model))
}

function readSql(
  { filter, row }: Marked,
  start: Path,
  read: (path: Path, column?: string) => void,
): void {
  const paths = new Map<number, Path>([[row.id, start]])
  for (const node of nodesIn(filter)) {
    const column = 'list' in node ? node.list : node
    if (column.kind !== 'column') continue
    const relations = column.fields.filter((field) => field.kind === 'relation')
    const path = [...(paths.get(column.row.id) ?? start), ...relations]
    if ('list' in node) paths.set(node.row.id, path)
    read(path, column.fields[0]?.name)
  }
}

/** The other columns that a condition compares with. */
function referencesIn(condition: unknown): string[] {
  const reference = referenceOf(condition)
  if (reference) return [reference.field]
  return isOperators(condition) ? Object.values(condition).flatMap(referencesIn) : []
}
