import type { Filter, Row } from '../../ir/filter.js'
import { partsOf, type Part } from '../../ir/filters/parts.js'

/** Everything within a filter, each once. A list comes before whatever reads its items. */
export function nodesIn(filter: Filter): Part[] {
  const nodes = new Set<Part>([filter])
  for (const node of nodes) for (const part of partsOf(node)) nodes.add(part)
  return [...nodes]
}

/** Whether a filter reads a row other than `row` and the items of its own lists. */
export function readsOuterRow(filter: Filter, row: Row): boolean {
  const own = new Set([row.id])
  return nodesIn(filter).some((node) => {
    if ('list' in node) own.add(node.row.id)
    return node.kind === 'column' && !own.has(node.row.id)
  })
}
