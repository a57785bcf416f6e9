import type { Filter } from '../../ir/filter.js'
import { missingIndex } from '../../schema/indexes.js'
import { nodesIn } from '../../targets/prisma/nodes.js'

/** A note for each relation that a filter reads and whose key has no index. */
export function indexNotes(filter: Filter): string[] {
  const notes = new Set<string>()
  for (const node of nodesIn(filter)) {
    if (node.kind !== 'column') continue
    let owner = node.row.model!
    for (const field of node.fields) {
      if (field.kind !== 'relation') break
      const key = missingIndex(owner, field)
      if (key) {
        notes.add(
          `The key of ${owner.name}.${field.name} has no index, so all of ${field.target.name} is read. ` +
            `Add @@index([${key.join(', ')}]) to model ${field.target.name}.`,
        )
      }
      owner = field.target
    }
  }
  return [...notes]
}
