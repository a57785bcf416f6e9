import type { Model, RelationField } from '../../ir/model.js'
import { nodesIn } from '../../targets/prisma/nodes.js'
import { isOperators } from '../arguments/objects.js'
import { topOf, walkFilter, walkRelation, type FilterVisitor } from '../arguments/walk-filter.js'
import type { Marked } from '../embedding.js'
import { referenceOf } from '../private/config.js'
import type { Settings } from '../settings.js'
import { reaches, type Changes } from './changes.js'
import { isSubqueryOn } from './sites.js'

type Path = readonly RelationField[]

/** Whether a translated filter reads anything that these changes touch. */
export function isAffected(
  { embedder }: Settings,
  model: Model,
  where: unknown,
  changes: Changes,
): boolean {
  const { rows, added, dropsLinks, hidesOwnTable } = changes
  if (rows.size + added.size === 0 && !dropsLinks && !hidesOwnTable) return false
  let isFound = false
  const read = (path: Path, column?: string): void => {
    isFound ||= path.length > 0 ? reaches(changes, model, path) : changes.columns.has(column!)
  }
  const visitor: FilterVisitor = {
    column(condition, _field, { path }, _also, name) {
      const marked = embedder?.markedBy(condition)
      if (marked) readSql(marked, path, read)
      else {
        read(path, name)
        for (const other of referencesIn(condition)) read(path, other)
      }
      return condition
    },
    relation(value, field, at) {
      read([...at.path, field])
      if (hidesOwnTable) isFound ||= isSubqueryOn(model, field, value, at)
      return walkRelation(visitor, value, field, at)
    },
  }
  walkFilter(visitor, where, topOf(model))
  return isFound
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
