import type { Filter, Row, Scalar } from '../../normalize/filter.js'

type Node = Filter | Scalar

/** Whether a filter reads a row other than `row` and the items of its own lists. */
export function readsOuterRow(filter: Filter, row: Row): boolean {
  const own = new Set([row.id])
  const nodes = new Set<Node | undefined>([filter])
  // A list is met before whatever reads its items.
  for (const node of nodes) {
    if (node?.kind === 'column' && !own.has(node.row.id)) return true
    if (node && 'list' in node) own.add(node.row.id)
    for (const part of node ? partsOf(node) : []) nodes.add(part)
  }
  return false
}

function partsOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case 'and':
    case 'or':
      return node.parts
    case 'null':
    case 'type':
      return [node.column]
    case 'in':
      return [node.left]
    case 'compare':
    case 'text':
      return [node.left, node.right]
    case 'exists':
      return [node.list, node.where]
    case 'aggregate':
      return [node.list, node.where, node.value]
    case 'computed':
      return node.args
    case 'cases':
      return [...node.arms.flatMap((arm) => [arm.when, arm.value]), node.otherwise]
    case 'constant':
    case 'refused':
    case 'column':
    case 'value':
      return []
  }
}
