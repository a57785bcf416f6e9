import { textAt } from '../../ir/error.js'
import type { Column, Filter } from '../../ir/filter.js'
import { missingIndex } from '../../schema/indexes.js'
import { ownerOf } from '../../schema/relations.js'
import { nodesIn } from '../../targets/prisma/nodes.js'
import type { Remark, TextMode } from '../../targets/prisma/target.js'

/** What `explain` says of a remark of the Prisma target. */
export function notesOn(remark: Remark, text: TextMode): string[] {
  if ('collated' in remark) return [collationNote(remark.collated)]
  const { embedded, cause } = remark
  const part = cause.origin ? `\`${textAt(cause.origin)}\`` : 'One part'
  const around = embedded.kind === 'exists' ? `The list test around ${part}` : part
  const what = cause.whole ? 'The whole filter' : around
  const collations = (text === 'exact' ? [] : nodesIn(embedded)).flatMap((node) =>
    node.kind === 'column' && node.type === 'string' && node.fields[0] ? collationNote(node) : [],
  )
  return [`${what} runs as SQL: Prisma's where cannot ${cause.reason}.`, ...collations]
}

function collationNote(column: Column): string {
  const name = `${ownerOf(column).name}.${column.fields.at(-1)!.name}`
  return `${name}: letter case, accents and text order follow the column's collation.`
}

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
