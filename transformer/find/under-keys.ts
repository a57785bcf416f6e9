import type TS from 'typescript'
import { memberName, staticKey, unwrap, type Compiler, type FunctionLike } from '../syntax.js'
import { literalsIn } from './flow.js'
import { FILTER_KEYS, KEYS, OPERATION_KEYS, OPERATIONS, UPDATE_KEYS, UPDATES } from './keys.js'
import { variableReader } from './variables.js'

/** The function literals that some objects hold under a key at which Prisma's calls take one. */
export function functionsUnderKeys(
  ts: Compiler,
  objects: readonly TS.ObjectLiteralExpression[],
): FunctionLike[] {
  const filters: TS.Node[] = []
  const updates: TS.Node[] = []
  for (const { properties } of objects) {
    for (const member of properties) {
      const key = (member.name && staticKey(ts, member.name)) ?? ''
      if (FILTER_KEYS.has(key)) filters.push(member)
      else if (OPERATION_KEYS.has(key) && inOperation(ts, member, OPERATIONS)) filters.push(member)
      else if (UPDATE_KEYS.has(key) && inOperation(ts, member, UPDATES)) updates.push(member)
    }
  }

  // In `const where = (u) => …` and then `{ where }`, the function is as good as inline.
  // Under any other name it is a helper, which has the tag.
  const read = variableReader(ts)
  const valuesOf = (name: TS.Identifier): readonly TS.Node[] =>
    KEYS.has(name.text) ? read(name) : []
  return [
    ...literalsIn(ts, filters, { throughCalls: true, valuesOf }),
    ...literalsIn(ts, updates, { throughCalls: false, onlyWhole: true, valuesOf }),
  ]
}

/** Whether a node is within the argument of `findMany(…)` or of `findUnique(…).posts(…)`. */
function inOperation(ts: Compiler, node: TS.Node, names: ReadonlySet<string>): boolean {
  for (let child = node; !ts.isSourceFile(child); child = child.parent) {
    const { parent } = child
    if (ts.isFunctionLike(parent)) return false
    if (
      ts.isCallExpression(parent) &&
      parent.expression !== child &&
      isOperation(ts, parent, names)
    ) {
      return true
    }
  }
  return false
}

function isOperation(ts: Compiler, call: TS.CallExpression, names: ReadonlySet<string>): boolean {
  const callee = unwrap(ts, call.expression)
  if (ts.isIdentifier(callee)) return names.has(callee.text)
  if (!ts.isPropertyAccessExpression(callee) && !ts.isElementAccessExpression(callee)) return false
  if (names.has(memberName(ts, callee) ?? '')) return true
  const receiver = unwrap(ts, callee.expression)
  return ts.isCallExpression(receiver) && isOperation(ts, receiver, names)
}
