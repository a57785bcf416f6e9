import type TS from 'typescript'
import type { Problem } from '../diagnostics.js'
import {
  memberName,
  parametersOf,
  pathOf,
  staticKey,
  unwrap,
  walk,
  type Compiler,
  type FunctionLike,
} from '../syntax.js'
import { escapingFrom, literalsIn } from './flow.js'
import { OPERATION_KEYS, OPERATIONS } from './keys.js'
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
  const keyed: TS.Node[] = []
  const names: PackageNames = { functions: new Map(), namespaces: new Set() }
  const readTags = tagReader(ts, source, (tag) => tags.push(tag))
  const mentionsPackage = source.text.includes('prisma-expressionify')
  walk(source, (node) => {
    readTags(node)
    if (ts.isObjectLiteralExpression(node)) {
      for (const member of node.properties) if (holdsInline(ts, member)) keyed.push(member)
    } else if (mentionsPackage) {
      if (ts.isCallExpression(node)) calls.push(node)
      else readImport(ts, node, names)
    }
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

  for (const call of calls) {
    const { name, translated } = packageCall(ts, call, names) ?? {}
    if (!translated) continue
    // A rule of `validate` may be any function, since it runs in memory.
    add(literalsIn(ts, translated, { throughCalls: false }), 'argument', name !== 'validate')
    add(literalsIn(ts, translated, { throughCalls: true }), 'argument', false)
  }

  const inline = literalsIn(ts, keyed, { throughCalls: true })
  add(
    inline.filter((fn) => parametersOf(ts, fn).length <= 1 && !inMockFactory(ts, fn)),
    'key',
    false,
  )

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

function holdsInline(ts: Compiler, member: TS.ObjectLiteralElementLike): boolean {
  const key = member.name && staticKey(ts, member.name)
  return (
    key === 'where' || (key !== undefined && OPERATION_KEYS.has(key) && inOperation(ts, member))
  )
}

/** Whether a node is within the argument of `findMany(…)` or of `findUnique(…).posts(…)`. */
function inOperation(ts: Compiler, node: TS.Node): boolean {
  for (let child = node; !ts.isSourceFile(child); child = child.parent) {
    const { parent } = child
    if (ts.isFunctionLike(parent)) return false
    if (ts.isCallExpression(parent) && parent.expression !== child && isOperation(ts, parent)) {
      return true
    }
  }
  return false
}

function isOperation(ts: Compiler, call: TS.CallExpression): boolean {
  const callee = unwrap(ts, call.expression)
  if (ts.isIdentifier(callee)) return OPERATIONS.has(callee.text)
  if (!ts.isPropertyAccessExpression(callee) && !ts.isElementAccessExpression(callee)) return false
  if (OPERATIONS.has(memberName(ts, callee) ?? '')) return true
  const receiver = unwrap(ts, callee.expression)
  return ts.isCallExpression(receiver) && isOperation(ts, receiver)
}
