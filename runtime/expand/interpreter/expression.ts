import { ExpressionifyError } from '../../ir/error.js'
import type { Assign, Expression, Local, Member, Property, Spread, Update } from '../../ir/tree.js'
import { access, chain } from './access.js'
import { closure } from './call.js'
import { construct } from '../operations/untagged.js'
import { distribute, ifElse } from '../branches/branch.js'
import { getMember, setMember, store } from '../operations/members.js'
import { noteMade } from '../values/gaps.js'
import { itemsOfFork, variantsOf } from '../operations/lists/list-variants.js'
import { spread } from '../operations/reshape.js'
import { binary, text, unary } from '../operations/operators.js'
import { logical } from '../operations/logical.js'
import { spreadOf } from '../operations/lists/spread.js'
import { bind } from './pattern.js'
import { mayThrow, originOf, siteOf, type Cell, type Frame } from '../state/expansion.js'
import { MAX_DEPTH, tooDeep } from '../state/limits.js'
import { choose, evaluated, Gap, refuse, Unknown } from '../values/unknown.js'
import { captured } from '../values/real.js'

/** Runs an expression. The result is a real value, or an `Unknown` if it depends on the row. */
export function expression(frame: Frame, node: Expression): unknown {
  const { expansion } = frame
  if (++expansion.depth > MAX_DEPTH) throw tooDeep(frame, originOf(frame, node))
  const value = expansion.watch ? watched(frame, node) : compute(frame, node)
  expansion.depth--
  if (expansion.attempt && value instanceof Unknown && !HANDS_ON.test(node.kind))
    mayThrow(expansion)
  return value
}

/** Nodes that give a value which was worked out before. */
const HANDS_ON = /^(local|assign|update)$/

function watched(frame: Frame, node: Expression): unknown {
  return frame.expansion.watch?.(node, frame.tree, () => compute(frame, node))
}

function compute(frame: Frame, node: Expression): unknown {
  switch (node.kind) {
    case 'local':
      return (frame.cells[node.id] as Cell).value
    case 'literal':
      return node.value
    case 'capture':
      return captured(frame.slots, node.slot)
    case 'member':
    case 'private':
    case 'super':
    case 'call':
      return access(frame, node)
    case 'binary': {
      const left = expression(frame, node.left)
      return binary(siteOf(frame, node), node.operator, left, expression(frame, node.right))
    }
    case 'logical':
      return logical(siteOf(frame, node), node.operator, node.values.length, (index) =>
        expression(frame, node.values[index] as Expression),
      )
    case 'unary':
      return unary(siteOf(frame, node), node.operator, expression(frame, node.value))
    case 'undefined':
      return undefined
    case 'bigint':
      return BigInt(node.digits)
    case 'regexp':
      return new RegExp(node.pattern, node.flags)
    case 'this':
      return frame.receiver
    case 'function':
      return closure(frame, node)
    case 'chain':
      return chain(frame, node.value)
    case 'conditional': {
      const test = expression(frame, node.test)
      if (!(test instanceof Unknown)) return expression(frame, test ? node.yes : node.no)
      const yes = (): unknown => expression(frame, node.yes)
      return ifElse(frame.expansion, test, yes, () => expression(frame, node.no))
    }
    case 'template': {
      const site = siteOf(frame, node)
      const join = (a: unknown, b: unknown): unknown =>
        a === '' ? b : b === '' ? a : binary(site, '+', a, b)
      return node.values.reduce<unknown>(
        (sum, value, i) => join(join(sum, text(site, expression(frame, value))), node.texts[i + 1]),
        node.texts[0],
      )
    }
    case 'array': {
      const site = siteOf(frame, node)
      let copy: Unknown | undefined
      const make = (items: unknown[]): unknown => {
        for (const item of items) store(site, item)
        return copy ?? noteMade(frame.expansion, items)
      }
      const copyOf = (list: Unknown): Unknown => (copy = spreadOf(site, list))
      const fold = node.items.length === 1 ? copyOf : undefined
      return withItems(frame, node.items, make, { takesGaps: true, fold })
    }
    case 'object':
      return object(frame, node, node.members)
    case 'new': {
      const callee = expression(frame, node.callee)
      return withItems(frame, node.args, (args) => construct(siteOf(frame, node), callee, args))
    }
    case 'sequence':
      return node.values.map((value) => evaluated(frame.expansion, expression(frame, value))).pop()
    case 'assign':
    case 'update':
      return assignment(frame, node)
    case 'unsupported':
      throw new ExpressionifyError(
        'unsupported-syntax',
        node.message,
        node.hint,
        originOf(frame, node),
      )
  }
}

export function evaluateKey(frame: Frame, key: string | Expression): unknown {
  return typeof key === 'string' ? key : expression(frame, key)
}

const SPREAD_PROBLEM = 'The database cannot spread this, or compute a key from the row.'
const SPREAD_HINT = 'Name each field, and use some(), every() or includes() on a list.'

interface Spreading {
  /** Without this, the items are used once for each list of them that a row can have. */
  readonly takesGaps?: boolean
  /** May give one item to stand for a list in the row that is spread. */
  readonly fold?: ((list: Unknown) => Unknown | undefined) | undefined
}

/** Evaluates arguments or array items, spreads included, and hands them to `use`. */
export function withItems(
  frame: Frame,
  nodes: readonly (Expression | Spread)[],
  use: (items: unknown[]) => unknown,
  { takesGaps, fold }: Spreading = {},
): unknown {
  const items: unknown[] = []
  let blocked: Spread | undefined
  let withGaps: Spread | undefined
  for (const node of nodes) {
    if (node.kind !== 'spread') {
      items.push(expression(frame, node))
      continue
    }
    const value = expression(frame, node.value)
    const list = value instanceof Unknown ? itemsOfFork(frame.expansion, value) : value
    if (value instanceof Unknown && !list) {
      const folded = fold?.(value)
      items.push(folded ?? value)
      if (!folded) blocked = node
      continue
    }
    evaluated(frame.expansion, value)
    for (const item of list as unknown[]) {
      items.push(item)
      if (item instanceof Gap) withGaps = node
    }
  }
  if (blocked) return refuse(siteOf(frame, blocked), items, SPREAD_PROBLEM, SPREAD_HINT)
  if (!withGaps || takesGaps) return use(items)
  const site = siteOf(frame, withGaps)
  return distribute(site, variantsOf(site, items), (variant) =>
    variant instanceof Unknown ? variant : use(variant as unknown[]),
  )
}

function object(frame: Frame, node: Expression, members: readonly (Property | Spread)[]): unknown {
  const site = siteOf(frame, node)
  let result: Record<PropertyKey, unknown> = {}
  const blocked: unknown[] = []
  for (const member of members) {
    const key = member.kind === 'spread' ? undefined : evaluateKey(frame, member.key)
    const value = store(site, expression(frame, member.value))
    if (key instanceof Unknown) blocked.push(key, value)
    else if (member.kind === 'spread') result = spread(site, result, value)
    else result[key as PropertyKey] = value
  }
  if (blocked.length === 0) return noteMade(frame.expansion, result)
  return refuse(site, [result, ...blocked], SPREAD_PROBLEM, SPREAD_HINT)
}

function assignment(frame: Frame, node: Assign | Update): unknown {
  const site = siteOf(frame, node)
  const { target } = node
  const owner = target.kind === 'member' ? expression(frame, target.object) : undefined
  const key = target.kind === 'member' ? evaluateKey(frame, target.key) : undefined
  const set = (value: unknown): unknown => {
    // An operator such as `+=` has just run.
    if (node.operator && value instanceof Unknown) mayThrow(frame.expansion)
    if (target.kind === 'member') setMember(site, owner, key, value)
    else bind(frame, target, value, false)
    return value
  }
  const get = (): unknown =>
    target.kind === 'member'
      ? getMember(site, owner, key)
      : expression(frame, target as Local | Member)
  if (node.kind === 'update') {
    // Subtraction, unlike `+`, makes a number of anything. A bigint needs a bigint step.
    const old = get()
    const step = node.operator === '++' ? -1 : 1
    const isBig = binary(site, '===', unary(site, 'typeof', old), 'bigint')
    const big = BigInt(step)
    const by =
      isBig instanceof Unknown ? choose(frame.expansion, isBig.term, big, step) : isBig ? big : step
    const updated = set(binary(site, '-', old, by))
    return node.prefix ? updated : unary(site, '-', unary(site, '-', old))
  }
  const { operator } = node
  const right = (): unknown => expression(frame, node.value)
  if (!operator) return set(right())
  if (operator !== '&&' && operator !== '||' && operator !== '??') {
    return set(binary(site, operator, get(), right()))
  }
  const old = get()
  // One term for `flag ||= x` keeps a long loop of them flat.
  if (old instanceof Unknown) return set(logical(site, operator, 2, (i) => (i ? right() : old)))
  return logical(site, operator, 2, (i) => (i ? set(right()) : old))
}
