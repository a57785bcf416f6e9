import { ExpressionifyError } from '../tree/error.js'
import type { ForEach, Loop } from '../tree/tree.js'
import { termsIn, type Term, type Variable } from './condition.js'
import { inOrder, land, NO_EXITS, type Exits } from './exits.js'
import { expression } from './expression.js'
import { bind } from './pattern.js'
import { perItem } from './row-method.js'
import { enterScope, originOf, siteOf, spend, type Cell, type Frame } from './run.js'
import { statement, statements } from './statement.js'
import { evaluated, holdsRow, Unknown } from './unknown.js'

function turn(frame: Frame, node: ForEach | Loop): Exits {
  spend(siteOf(frame, node))
  return land(frame.run, statement(frame, node.body), 'continue', node.label)
}

function rowLoopError(frame: Frame, node: ForEach | Loop): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    'How often this loop runs depends on the row.',
    'Use some(), every(), filter() or reduce().',
    originOf(frame, node),
  )
}

export function loop(frame: Frame, node: Loop): Exits {
  const { run, cells } = frame
  enterScope(frame, node.locals)
  if (node.init) statements(frame, node.init)
  const exits = inOrder(frame, (index) => {
    // Each turn has its own copy of the loop's variables, which closures can tell.
    for (const id of node.locals ?? []) cells[id] = { ...(cells[id] as Cell), gate: run.gate }
    if (index > 0 && node.update) evaluated(run, expression(frame, node.update))
    const goesOn = !node.test || (index === 0 && node.bodyFirst) || expression(frame, node.test)
    if (goesOn instanceof Unknown) throw rowLoopError(frame, node)
    return goesOn ? turn(frame, node) : undefined
  })
  return land(run, exits, 'break', node.label)
}

export function forEach(frame: Frame, node: ForEach): Exits {
  const list = expression(frame, node.list)
  const visit = (item: unknown): Exits => {
    enterScope(frame, node.locals)
    bind(frame, node.target, item, true)
    return turn(frame, node)
  }
  if (list instanceof Unknown) return searchRowList(frame, node, list.term, visit)
  const keys: string[] = []
  if (node.keys) for (const key in list as object) keys.push(key)
  const items = (node.keys ? keys : (list as Iterable<unknown>))[Symbol.iterator]()
  const exits = inOrder(frame, () => {
    const next = items.next()
    return next.done ? undefined : visit(next.value)
  })
  return land(frame.run, exits, 'break', node.label)
}

/** `for (const p of u.posts) if (test) return x` is `if (u.posts.some(test)) return x`. */
function searchRowList(
  frame: Frame,
  node: ForEach,
  of: Term,
  visit: (item: unknown) => Exits,
): Exits {
  const site = siteOf(frame, node)
  const item: Variable = { kind: 'variable', name: 'item' }
  let exits = NO_EXITS
  const body = perItem(site, () => {
    exits = visit(new Unknown(item))
    const tests = exits.map(({ when }): Term => when ?? { kind: 'value', value: true })
    const none: Term = { kind: 'value', value: false }
    return tests.reduce((left, right) => ({ kind: 'logical', operator: '||', left, right }), none)
  })
  const value = exits[0]?.value
  const readsItem =
    value instanceof Unknown ? termsIn(value.term).has(item) : holdsRow(frame.run, value)
  const isSearch = exits.every((exit) => exit.kind === 'return' && exit.value === value)
  if (node.keys || exits.length === 0 || !isSearch || readsItem) throw rowLoopError(frame, node)
  const when: Term = { kind: 'iterate', name: 'some', of, item, body, origin: site.origin }
  return [{ kind: 'return', value, when }]
}
