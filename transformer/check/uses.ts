import type TS from 'typescript'
import { partsOf } from '../find/flow.js'
import {
  COMBINATORS,
  FILTER_KEYS,
  OPERATION_KEYS,
  OPERATIONS,
  TRANSLATED_ARGUMENTS,
  UPDATE_KEYS,
} from '../find/keys.js'
import {
  isFunctionLike,
  memberName,
  staticKey,
  unwrap,
  walk,
  type Compiler,
  type FunctionLike,
} from '../syntax.js'
import { identityOf, isFromPackage, packageFunction, symbolAt, type Project } from './project.js'
import { functionsOf, resultsOf, sourcesOf } from './sources.js'

/**
 * What becomes of a function. The database runs a `query`. A `projection` runs in memory, and its
 * tree says which fields to load. In `memory` any function will do.
 */
export type Purpose = 'query' | 'projection' | 'memory'

/** A place where a function is given to this package. */
export interface Use {
  readonly at: TS.Node
  readonly fn: FunctionLike
  readonly purpose: Purpose
}

const PURPOSES = new Map<string, Purpose>([
  ['explain', 'query'],
  ['expressionify', 'projection'],
  ['restrict', 'query'],
  ['serialize', 'query'],
  ['toElasticsearch', 'query'],
  ['toMongo', 'query'],
  ['toSql', 'query'],
  ['toWhere', 'query'],
  ['validate', 'memory'],
])
const QUERY_KEYS = new Set([...FILTER_KEYS, ...OPERATION_KEYS])

/** The functions that the calls of one file give to this package. */
export function usesIn(project: Project, file: TS.SourceFile): Use[] {
  const { ts } = project
  const uses: Use[] = []
  walk(file, (node) => {
    if (!ts.isCallExpression(node) || node.arguments.length === 0) return
    const name = packageFunction(project, node) ?? ''
    const purpose = PURPOSES.get(name)
    if (!purpose && !isExtendedOperation(project, node)) return
    const seen = new Set<TS.Node>()
    for (const value of node.arguments.slice(...(TRANSLATED_ARGUMENTS.get(name) ?? []))) {
      collect({ project, uses, seen }, value, purpose)
    }
  })
  return uses
}

/** Other libraries have `findMany({ where })` too, so the method's type decides. */
function isExtendedOperation({ ts, checker }: Project, call: TS.CallExpression): boolean {
  return (
    isNamedLikeOperation(ts, call) &&
    checker
      .getNonNullableType(checker.getTypeAtLocation(call.expression))
      .getCallSignatures()
      .some(({ declaration }) => isFromPackage(declaration))
  )
}

function isNamedLikeOperation(ts: Compiler, call: TS.CallExpression): boolean {
  let node: TS.Expression = call
  while (ts.isCallExpression(node)) {
    const callee = unwrap(ts, node.expression)
    const name = ts.isIdentifier(callee) ? callee.text : memberName(ts, callee)
    if (OPERATIONS.has(name ?? '')) return true
    if (!ts.isPropertyAccessExpression(callee)) return false
    node = unwrap(ts, callee.expression)
  }
  return false
}

interface Search {
  readonly project: Project
  readonly uses: Use[]
  readonly seen: Set<TS.Node>
}

/** Without a `purpose`, the value is outside every key under which functions are translated. */
function collect(search: Search, value: TS.Node, purpose: Purpose | undefined): void {
  const { project, uses, seen } = search
  const { ts } = project
  const at = ts.isSpreadElement(value) ? value.expression : value
  if (seen.has(at)) return
  seen.add(at)
  for (const source of sourcesOf(project, at)) {
    if (isFunctionLike(ts, source)) {
      if (purpose && mayBeCalled(project, at)) uses.push({ at, fn: source, purpose })
    } else if (ts.isObjectLiteralExpression(source)) {
      for (const member of source.properties) collectMember(search, member, purpose)
    } else {
      const parts = [
        ...partsOf(ts, source),
        ...pushedTo(project, source),
        ...combinedBy(project, source),
      ]
      for (const part of parts) collect(search, part, purpose)
      for (const result of mappedBy(project, source)) {
        const functions = functionsOf(project, result)
        if (functions.length === 0) collect(search, result, purpose)
        else if (purpose) uses.push(...functions.map((fn) => ({ at, fn, purpose })))
      }
    }
  }
}

function collectMember(
  search: Search,
  member: TS.ObjectLiteralElementLike,
  outer: Purpose | undefined,
): void {
  const { ts } = search.project
  if (ts.isSpreadAssignment(member)) return collect(search, member.expression, outer)
  const key = staticKey(ts, member.name) ?? ''
  if (key === 'toJSON' || ts.isAccessor(member)) return
  const value = ts.isPropertyAssignment(member) ? member.initializer : member
  const isUpdate = !outer && UPDATE_KEYS.has(key) && functionsOf(search.project, value).length > 0
  const own = key === 'select' ? 'projection' : QUERY_KEYS.has(key) || isUpdate ? 'query' : outer
  collect(search, value, outer === 'memory' ? outer : own)
}

function combinedBy(project: Project, node: TS.Node): readonly TS.Node[] {
  const { ts } = project
  const combines =
    ts.isCallExpression(node) && COMBINATORS.has(packageFunction(project, node) ?? '')
  return combines ? node.arguments : []
}

/** What the code around `const filters = []` adds to it. */
function pushedTo(project: Project, list: TS.Node): TS.Node[] {
  const { ts } = project
  const { parent } = list
  if (!ts.isArrayLiteralExpression(list) || !ts.isVariableDeclaration(parent)) return []
  const items: TS.Node[] = []
  walk(parent.parent.parent.parent, (node) => {
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return
    const { name, expression: receiver } = node.expression
    if (name.text === 'push' && symbolAt(project, receiver)?.valueDeclaration === parent) {
      items.push(...node.arguments)
    }
  })
  return items
}

/** The items of a list such as `words.map(mentions)`. */
function mappedBy(project: Project, node: TS.Node): TS.Node[] {
  const { ts } = project
  if (!ts.isCallExpression(node)) return []
  const [callback] = node.arguments
  const isMap = /^(?:map|flatMap)$/.test(memberName(ts, node.expression) ?? '')
  return isMap && callback ? resultsOf(project, callback) : []
}

/** False where a test such as `typeof` has ruled the function out. */
function mayBeCalled({ ts, checker }: Project, node: TS.Node): boolean {
  const type = checker.getTypeAtLocation(node)
  return (type.isUnion() ? type.types : [type]).some(
    (part) => part.flags & ts.TypeFlags.Any || part.getCallSignatures().length > 0,
  )
}

/** The identities of the functions that `translate` gives a twin. */
export function twinsIn(project: Project): Set<string> {
  const { ts } = project
  const twins = new Set<string>()
  const add = (node: TS.Node): number => {
    const functions = functionsOf(project, node)
    for (const fn of functions) twins.add(identityOf(fn))
    return functions.length
  }
  for (const file of project.files.filter(({ text }) => text.includes('translate'))) {
    let isIndirect = false
    walk(file, (node) => {
      if (!ts.isCallExpression(node) || packageFunction(project, node) !== 'translate') return
      const [original] = node.arguments
      if (original && add(original) === 0) isIndirect ||= !isDeclaredOnly(project, original)
    })
    if (!isIndirect) continue
    // As in a loop over pairs: any function that the file uses as a value may be meant.
    walk(file, (node) => {
      if (ts.isArrayLiteralExpression(node)) node.elements.forEach(add)
      else if (ts.isObjectLiteralExpression(node)) node.properties.forEach(add)
      else if (ts.isCallExpression(node)) node.arguments.forEach(add)
    })
  }
  return twins
}

function isDeclaredOnly(project: Project, node: TS.Node): boolean {
  return symbolAt(project, node)?.declarations?.[0]?.getSourceFile().isDeclarationFile === true
}
