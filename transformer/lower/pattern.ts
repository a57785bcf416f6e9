import type TS from 'typescript'
import type { Element, Expression, Member, Pattern } from '../../runtime/ir/tree.js'
import type { Complaint } from '../diagnostics.js'
import { unwrap } from '../syntax.js'
import { capturedAssignment, unsupported } from './complaints.js'
import { lookUp, refuse, type Context } from './context.js'
import { lowerExpression, lowerKey } from './expression.js'
import { lowerAccess } from './reference.js'

/** One entry of a pattern, whichever of TypeScript's two spellings it came from. */
interface Entry {
  readonly key?: string | Expression
  readonly element: Element
  readonly isRest: boolean
}

function toPattern(
  context: Context,
  node: TS.Node,
  isObject: boolean,
  entries: readonly (Entry | null)[],
): Pattern {
  const at = context.spanOf(node)
  const last = entries.at(-1)
  const rest = last?.isRest ? { rest: last.element.target } : undefined
  const listed = rest ? entries.slice(0, -1) : entries
  if (!isObject) {
    return {
      kind: 'array-pattern',
      at,
      items: listed.map((entry) => entry?.element ?? null),
      ...rest,
    }
  }
  const members = listed.flatMap((entry) =>
    entry ? { key: entry.key ?? '', ...entry.element } : [],
  )
  return { kind: 'object-pattern', at, members, ...rest }
}

export function toElement(context: Context, target: Pattern, fallback?: TS.Expression): Element {
  return fallback ? { target, fallback: lowerExpression(context, fallback) } : { target }
}

/** The left side of a declaration, whose names are already in scope. */
export function lowerBinding(context: Context, name: TS.BindingName): Pattern {
  const { ts } = context
  if (ts.isIdentifier(name)) return toLocal(context, name)
  const isObject = ts.isObjectBindingPattern(name)
  const entries = name.elements.map((node): Entry | null => {
    if (!ts.isBindingElement(node)) return null
    const keyNode = node.propertyName ?? (isObject ? (node.name as TS.Identifier) : undefined)
    return {
      key: keyNode && lowerKey(context, keyNode),
      element: toElement(context, lowerBinding(context, node.name), node.initializer),
      isRest: node.dotDotDotToken !== undefined,
    }
  })
  return toPattern(context, name, isObject, entries)
}

function toLocal(context: Context, node: TS.Identifier): Pattern {
  const binding = lookUp(context, node.text)
  return binding
    ? { kind: 'local', at: context.spanOf(node), id: binding.id, name: node.text }
    : refuseTarget(context, node, capturedAssignment(node.text))
}

// A function with a problem keeps no tree, so the pattern given back is never run.
function refuseTarget(context: Context, node: TS.Node, complaint: Complaint): Pattern {
  return { kind: 'local', at: refuse(context, node, complaint).at, id: -1, name: '' }
}

/** The left side of an assignment. */
export function lowerTarget(context: Context, wrapped: TS.Expression): Pattern | Member {
  const { ts } = context
  const node = unwrap(ts, wrapped)
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) {
    return lowerAssignedPattern(context, node)
  }
  const target = lowerAccess(context, node)
  return target.kind === 'member'
    ? target
    : refuseTarget(context, node, capturedAssignment(node.getText()))
}

/** Locals that are assigned to, alone or by destructuring. */
export function lowerAssignedPattern(context: Context, wrapped: TS.Expression): Pattern {
  const { ts } = context
  const node = unwrap(ts, wrapped)
  if (ts.isIdentifier(node)) {
    return lookUp(context, node.text)?.constant
      ? refuseTarget(
          context,
          node,
          unsupported('an assignment to a constant', 'Declare it with let.'),
        )
      : toLocal(context, node)
  }
  if (ts.isArrayLiteralExpression(node)) {
    const entries = node.elements.map((item) =>
      ts.isOmittedExpression(item) ? null : assignedEntry(context, item),
    )
    return toPattern(context, node, false, entries)
  }
  if (ts.isObjectLiteralExpression(node)) {
    const entries = node.properties.map((member) => ({
      key: member.name && lowerKey(context, member.name),
      ...assignedEntry(context, ts.isPropertyAssignment(member) ? member.initializer : member),
    }))
    return toPattern(context, node, true, entries)
  }
  const hint = 'Put the value in a local variable, then assign that to the property.'
  return refuseTarget(context, node, unsupported('a property as the target here', hint))
}

function assignedEntry(context: Context, node: TS.Node): Entry {
  const { ts } = context
  const entry = (target: TS.Node, fallback?: TS.Expression, isRest = false): Entry => ({
    element: toElement(context, lowerAssignedPattern(context, target as TS.Expression), fallback),
    isRest,
  })
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) {
    return entry(node.expression, undefined, true)
  }
  if (ts.isShorthandPropertyAssignment(node)) {
    return entry(node.name, node.objectAssignmentInitializer)
  }
  return ts.isBinaryExpression(node) ? entry(node.left, node.right) : entry(node)
}
