import type TS from 'typescript'
import {
  hasModifier,
  isFunctionLike,
  isTransparent,
  memberName,
  staticKey,
  unwrap,
  type FunctionLike,
} from '../syntax.js'
import { returnedBy } from '../find/flow.js'
import { analysisOf, packageFunction, symbolAt, type Project } from './project.js'

/** Deep enough for any chain of factories that people write, and an end to recursive ones. */
const MAX_DEPTH = 8

/**
 * The code from which an expression may get its value, followed through constants, imports,
 * properties and the results of calls. What only a run can tell leads nowhere: a parameter, a
 * `let`, or a function of which there is only a declaration.
 */
export function sourcesOf(project: Project, start: TS.Node, depth = 0): TS.Node[] {
  const sources: TS.Node[] = []
  const nodes = new Set(depth < MAX_DEPTH ? [start] : [])
  for (const node of nodes) {
    const earlier = stepBack(project, node, depth + 1)
    if (earlier) for (const each of earlier) nodes.add(each)
    else sources.push(node)
  }
  return sources
}

export function functionsOf(project: Project, node: TS.Node, depth = 0): FunctionLike[] {
  const { ts } = project
  return sourcesOf(project, node, depth).filter(
    (source): source is FunctionLike => isFunctionLike(ts, source) && !ts.isGetAccessor(source),
  )
}

/** What the functions that an expression may be give back. */
export function resultsOf(project: Project, callee: TS.Node, depth = 0): TS.Node[] {
  return functionsOf(project, callee, depth).flatMap((fn) => returnedBy(project.ts, fn))
}

/** Undefined for a node that is a source itself. */
function stepBack(project: Project, node: TS.Node, depth: number): readonly TS.Node[] | undefined {
  const { ts } = project
  if (isTransparent(ts, node) || ts.isAwaitExpression(node)) return [node.expression]
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse]
  if (ts.isPropertyAssignment(node)) return [node.initializer]
  if (ts.isShorthandPropertyAssignment(node)) return [node.name]
  if (ts.isIdentifier(node)) return definitionsOf(project, node)
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    return [...definitionsOf(project, node), ...propertiesOf(project, node, depth)]
  }
  if (ts.isCallExpression(node)) {
    const name = packageFunction(project, node)
    if (name)
      return name === 'expr' || name === 'translate' ? node.arguments.slice(0, 1) : undefined
    const results = resultsOf(project, node.expression, depth)
    return results.length > 0 ? results : undefined
  }
  if (!ts.isBinaryExpression(node)) return undefined
  const operator = ts.tokenToString(node.operatorToken.kind)
  if (operator === '||' || operator === '??') return [node.left, node.right]
  return operator === '&&' ? [node.right] : []
}

function definitionsOf(project: Project, name: TS.Node): TS.Node[] {
  const { ts } = project
  return (symbolAt(project, name)?.declarations ?? []).flatMap((node): TS.Node[] => {
    if (ts.isExportAssignment(node)) return [node.expression]
    if (ts.isFunctionDeclaration(node)) return node.body ? [node] : []
    if (ts.isVariableDeclaration(node)) {
      return node.initializer && node.parent.flags & ts.NodeFlags.Const ? [node.initializer] : []
    }
    if (!node.parent || !ts.isClassLike(node.parent) || mayBeOverridden(project, node)) return []
    if (ts.isMethodDeclaration(node)) return node.body ? [node] : []
    if (!ts.isPropertyDeclaration(node) || !node.initializer) return []
    // A field with a type of its own is usually there to be set.
    return !node.type || hasModifier(ts, node, ts.SyntaxKind.ReadonlyKeyword)
      ? [node.initializer]
      : []
  })
}

/** Whether a tagged member of some subclass may run in this one's place. */
function mayBeOverridden(project: Project, member: TS.Declaration): boolean {
  const { ts, files } = project
  const name = ts.getNameOfDeclaration(member)?.getText()
  return files.some((file) =>
    analysisOf(project, file).sites.some(({ node, tree }) => {
      const owner = tree.name === name ? ts.findAncestor(node, ts.isClassLike) : undefined
      return owner !== undefined && owner !== member.parent && owner.heritageClauses !== undefined
    }),
  )
}

// By the object's value, since any number of objects can have the type of one literal.
function propertiesOf(
  project: Project,
  access: TS.PropertyAccessExpression | TS.ElementAccessExpression,
  depth: number,
): TS.Node[] {
  const { ts } = project
  const key = memberName(ts, access)
  if (key === undefined) return []
  return sourcesOf(project, unwrap(ts, access.expression), depth).flatMap((object) => {
    if (!ts.isObjectLiteralExpression(object)) return []
    const member = object.properties.findLast(
      (each) => ts.isSpreadAssignment(each) || staticKey(ts, each.name) === key,
    )
    return member && !ts.isSpreadAssignment(member) ? [member] : []
  })
}
