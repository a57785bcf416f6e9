import type { Expression } from '../../../runtime/ir/tree.js'
import type { Capture } from '../../lower/context.js'
import type { Lowered } from '../../lower/lower.js'

type Data = Readonly<Record<string, unknown>>

/**
 * The captures with which the source's tree can hang on the emitted function, where `MIN` has become
 * `rules_1.MIN`, or `18` if it was a `const enum` member. Undefined if the two differ in anything
 * else, so a tree never says other than the code that runs.
 */
export function emittedCaptures(source: Lowered, emitted: Lowered): Capture[] | undefined {
  const names: string[] = []
  const assign = (slot: unknown, name: string | undefined): boolean =>
    name !== undefined && (names[slot as number] ??= name) === name

  const pending: [unknown, unknown][] = [[source.tree.root, emitted.tree.root]]
  for (const [a, b] of pending) {
    if (!isData(a) || !isData(b)) {
      if (a !== b) return undefined
    } else if (a.kind === 'capture') {
      if (!assign(a.slot, codeOf(emitted, b as unknown as Expression))) return undefined
    } else {
      for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
        if (key !== 'at' && key !== 'slot') pending.push([a[key], b[key]])
      }
      if ('slot' in a && !assign(a.slot, emitted.captures[b.slot as number]?.name)) return undefined
    }
  }
  return source.captures.map((capture, slot) => ({ ...capture, name: names[slot] ?? capture.name }))
}

function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null
}

/** The code of an expression that a compiler may write for an outer name. */
function codeOf(emitted: Lowered, node: Expression): string | undefined {
  switch (node.kind) {
    case 'capture':
      return emitted.captures[node.slot]?.name
    case 'literal':
      return emitted.tree.source.slice(...node.at)
    case 'unary':
      // `-1` and `typeof rules_1.MIN`
      return codeOf(emitted, node.value) && emitted.tree.source.slice(...node.at)
    case 'sequence': {
      // `(0, rules_1.isAdult)(user)`
      const [first, second, third] = node.values
      return first?.kind === 'literal' && second && !third ? codeOf(emitted, second) : undefined
    }
    default:
      return undefined
  }
}
