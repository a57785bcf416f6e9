import type { Filter, Row, Scalar } from '../../normalize/filter.js'

type Node = Filter | Scalar

/** Everything within a filter, each once. A list comes before whatever reads its items. */
export function nodesIn(filter: Filter): Node[] {
  const nodes = new Set<Node>([filter])
  for (const node of nodes) for (const part of partsOf(node)) if (part) nodes.add(part)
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
