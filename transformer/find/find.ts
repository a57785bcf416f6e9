import type TS from 'typescript'
import type { Problem } from '../diagnostics.js'
import { parametersOf, pathOf, walk, type Compiler, type FunctionLike } from '../syntax.js'
import { escapingFrom, literalsIn } from './flow.js'
import { functionsUnderKeys } from './under-keys.js'
import { packageCall, readImport, type PackageNames } from './package-calls.js'
import { taggedFunctions, tagReader, valuesOf, type Tag } from './tags.js'

/** A function that gets a tree. */
export interface Found {
  readonly node: FunctionLike
  readonly reason: 'tag' | 'argument' | 'key' | 'returned'
  /** Whether what cannot be lowered fails the build. If not, it fails the query that uses it. */
  readonly strict: boolean
}

/** The functions of a file that get a tree, in source order, and the tags that miss. */
export function find(ts: Compiler, source: TS.SourceFile): { found: Found[]; problems: Problem[] } {
  const tags: Tag[] = []
  const calls: TS.CallExpression[] = []
  const objects: TS.ObjectLiteralExpression[] = []
  const names: PackageNames = { functions: new Map(), namespaces: new Map() }
  const readTags = tagReader(ts, source, (tag) => tags.push(tag))
  walk(source, (node) => {
    readTags(node)
    if (ts.isObjectLiteralExpression(node)) objects.push(node)
    else if (ts.isCallExpression(node)) calls.push(node)
    else readImport(ts, node, names)
  })

  const found = new Map<FunctionLike, Found>()
  const add = (nodes: readonly FunctionLike[], reason: Found['reason'], strict: boolean): void => {
    for (const node of nodes) {
      const known = found.get(node)
      if (!known || (strict && !known.strict)) found.set(node, { node, reason, strict })
    }
  }

  const problems: Problem[] = []
  const isPackageCall = (node: TS.Node): boolean =>
    ts.isCallExpression(node)
      ? packageCall(ts, node, names) !== undefined
      : valuesOf(ts, node).some(isPackageCall)
  for (const tag of tags) {
    const functions = taggedFunctions(ts, tag.node)
    if (tag.nearMiss) problems.push(tag.nearMiss)
    else if (functions.length > 0) add(functions, 'tag', true)
    else if (!isPackageCall(tag.node)) problems.push(misplaced(tag))
  }

  const takesRow = (fn: FunctionLike): boolean => parametersOf(ts, fn).length <= 1
  const mayCarryTree = (fn: FunctionLike): boolean => !inMockFactory(ts, fn)
  for (const call of calls) {
    const { name, translated, certain } = packageCall(ts, call, names) ?? {}
    if (!translated) continue
    const literals = literalsIn(ts, translated, { throughCalls: true })
    if (certain) {
      // A rule of `validate` may be any function, since it runs in memory.
      add(literalsIn(ts, translated, { throughCalls: false }), 'argument', name !== 'validate')
      add(literals, 'argument', false)
    } else {
      // It may be another library's function, whose callback loses nothing by having a tree.
      const takesHelper = name === 'expr' || name === 'translate'
      add(
        literals.filter((fn) => (takesHelper || takesRow(fn)) && mayCarryTree(fn)),
        'argument',
        false,
      )
    }
  }

  add(functionsUnderKeys(ts, objects).filter(takesRow).filter(mayCarryTree), 'key', false)

  // The loop also reaches the functions that it adds.
  for (const node of found.keys()) add(escapingFrom(ts, node), 'returned', false)
  return { found: [...found.values()].toSorted((a, b) => a.node.pos - b.node.pos), problems }
}

function misplaced({ start, end }: Tag): Problem {
  return {
    code: 'misplaced-tag',
    message:
      'This @expressionify tag has no effect: what follows it is not a function with a body.',
    hint: 'Put it right above a function, a method, a getter, or a variable set to a function literal.',
    start,
    end,
  }
}

/** Jest refuses a mock factory that names anything in its module, as emitted code does. */
function inMockFactory(ts: Compiler, node: TS.Node): boolean {
  return !!ts.findAncestor(
    node,
    (outer) => ts.isCallExpression(outer) && pathOf(ts, outer.expression) === 'jest.mock',
  )
}
