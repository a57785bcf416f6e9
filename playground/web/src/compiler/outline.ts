import type { Located, Tree } from '../../../../runtime/ir/tree.js'
import { offsetOf, type Range } from '../problem.js'

/** A node of an expression tree, as the tree view shows it. */
export interface Outline {
  /** The node's place in its parent, such as `left`. */
  readonly role: string
  readonly kind: string
  /** Its operator, name or value. */
  readonly detail: string
  readonly range: Range
  readonly children: readonly Outline[]
}

type Node = Located & { readonly kind: string } & Record<string, unknown>

const isNode = (value: object): value is Node => 'kind' in value && 'at' in value

export function outlineOf(tree: Tree, source: string): Outline {
  const start = offsetOf(source, tree.line, tree.column)

  function outlines(value: unknown, role: string): Outline[] {
    if (typeof value !== 'object' || !value) return []
    if (Array.isArray(value)) return value.flatMap((item) => outlines(item, role))
    // A parameter, property or `case` has no span of its own.
    if (!isNode(value)) return outlines(Object.values(value), role)
    const range = { from: start + value.at[0], to: start + value.at[1] }
    const children = Object.entries(value).flatMap(([key, child]) => outlines(child, key))
    return [{ role, kind: value.kind, detail: detailOf(value, tree), range, children }]
  }

  return { ...outlines(tree.root, '')[0]!, detail: tree.name ?? `on line ${tree.line}` }
}

function detailOf(node: Node, tree: Tree): string {
  if (node.kind === 'literal') return JSON.stringify(node.value)
  if (node.kind === 'capture') return tree.captures[node.slot as number] ?? ''
  const texts = [node.operator, node.name, node.key, node.digits, node.pattern, node.code]
  return texts.find((text) => typeof text === 'string') ?? ''
}
