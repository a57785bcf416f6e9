// Arguments are drawn as a tree of objects and arrays whose leaves are source text. Each run evaluates
// the source anew, since a getter may count its reads, and a failure prints it.

/** A part that was made odd. `write` gives its source from that of `inner`, the part that it holds. */
export class Odd {
  constructor({ kind, write, inner, isTyped = false, isUnsteady = false }) {
    Object.assign(this, { kind, write, inner, isTyped, isUnsteady })
  }
}

export const isRecord = (node) => Object.getPrototypeOf(node) === Object.prototype

/** An object of the entries that were drawn. A falsy value is one that was not. */
export const record = (entries) =>
  Object.fromEntries(Object.entries(entries).filter(([, value]) => value))

export function sourceOf(node) {
  if (typeof node === 'string') return node
  if (node instanceof Odd) return node.write(node.inner && sourceOf(node.inner))
  if (Array.isArray(node)) return `[${node.map(sourceOf).join(', ')}]`
  const entries = Object.entries(node).map(([key, value]) => `${keyText(key)}: ${sourceOf(value)}`)
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}'
}

/** In brackets, `__proto__` is an own key, as it is from `JSON.parse`. */
const keyText = (key) => (key === '__proto__' ? "['__proto__']" : key)

function childrenOf(node) {
  if (node instanceof Odd) return node.inner ? [['inner', node.inner]] : []
  return typeof node === 'string' ? [] : Object.entries(node)
}

/** Every part below a node, with the keys that lead to it. */
export const partsOf = (node, path = []) =>
  childrenOf(node).flatMap(([key, child]) => [
    { path: [...path, key], node: child },
    ...partsOf(child, [...path, key]),
  ])

export const odditiesIn = (tree) =>
  partsOf(tree)
    .map(({ node }) => node)
    .filter((node) => node instanceof Odd)

/** A copy with another part at `path`, or with none if `part` is undefined. */
export function replaced(node, [key, ...rest], part) {
  const child = rest.length > 0 ? replaced(node[key], rest, part) : part
  if (node instanceof Odd) return new Odd({ ...node, inner: child ?? node.inner })
  if (Array.isArray(node)) return node.toSpliced(Number(key), 1, ...(child ? [child] : []))
  return record({ ...node, [key]: child })
}
