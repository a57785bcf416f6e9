import type { Origin } from '../../ir/error.js'
import type { Expression, Pattern, Statement } from '../../ir/tree.js'

// A projection runs as the user wrote it. So where its expansion leaves out how, the tree is asked.

type Node = Expression | Pattern | Statement

/** The nodes of a function's tree that lie within a place in it. */
function nodesAt({ tree, at: [start, end] }: Origin): Node[] {
  const nodes: Node[] = []
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || !part) return
    const { at } = part as Partial<Node>
    if (Array.isArray(at) && at[0] >= start && at[1] <= end) nodes.push(part as Node)
    Object.values(part).forEach(visit)
  }
  visit(tree.root)
  return nodes
}

/** The names that the code at a place may read from an object, in the order written. */
export function keysReadAt(origin: Origin): string[] {
  const keys = nodesAt(origin).flatMap((node): [key: unknown, at: number][] => {
    if (node.kind === 'member') return [[node.key, node.at[1]]]
    if (node.kind === 'literal') return [[node.value, node.at[1]]]
    return node.kind === 'object-pattern' ? node.members.map(({ key }) => [key, node.at[0]]) : []
  })
  return keys.sort((a, b) => a[1] - b[1]).flatMap(([key]) => (typeof key === 'string' ? key : []))
}

/** Whether the code at a place is a call of this method. */
export function isCallOf(method: string, origin: Origin): boolean {
  const [start, end] = origin.at
  return nodesAt(origin).some(
    (node) =>
      node.kind === 'call' &&
      node.at[0] === start &&
      node.at[1] === end &&
      node.callee.kind === 'member' &&
      node.callee.key === method,
  )
}
