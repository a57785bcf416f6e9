import type { ForEach, Loop } from '../../ir/tree.js'
import { inOrder, endJumps, NO_EXITS, type Exits } from '../branches/exits.js'
import { expression } from './expression.js'
import { bind } from './pattern.js'
import { loopOverRow, rowLoopError } from '../branches/row-loop.js'
import {
  enterScope,
  mayThrow,
  originOf,
  siteOf,
  type Cell,
  type Frame,
} from '../state/expansion.js'
import { spend } from '../state/limits.js'
import { hasGaps, Optional, UNORDERED, unreadable } from '../values/gaps.js'
import { itemsOfFork, refuseUse } from '../operations/lists/list-variants.js'
import { decide, statement, statements } from './statement.js'
import { evaluated, Gap, Unknown } from '../values/unknown.js'
import { settled } from '../branches/reach.js'
import { advance, iteratorOf, property } from '../values/real.js'

function turn(frame: Frame, node: ForEach | Loop): Exits {
  spend(siteOf(frame, node))
  return endJumps(frame.expansion, statement(frame, node.body), 'continue', node.label)
}

export function loop(frame: Frame, node: Loop): Exits {
  const { expansion, cells } = frame
  enterScope(frame, node.locals)
  if (node.init) statements(frame, node.init)
  const exits = inOrder(frame, (index) => {
    // Each turn has its own copy of the loop's variables, which closures can tell.
    for (const id of node.locals ?? [])
      cells[id] = { ...(cells[id] as Cell), branch: expansion.branch }
    if (index > 0 && node.update) evaluated(expansion, expression(frame, node.update))
    const test = !node.test || (index === 0 && node.bodyFirst) || expression(frame, node.test)
    const goesOn = settled(expansion, test)
    if (goesOn instanceof Unknown) throw rowLoopError(siteOf(frame, node))
    return goesOn ? turn(frame, node) : undefined
  })
  return endJumps(expansion, exits, 'break', node.label)
}

export function forEach(frame: Frame, node: ForEach): Exits {
  const { expansion } = frame
  const given = expression(frame, node.list)
  const merged = given instanceof Unknown && !node.keys && itemsOfFork(expansion, given)
  if (merged) evaluated(expansion, given)
  const list = merged || given
  const visit = (item: unknown): Exits => {
    if (item instanceof Optional) {
      return decide(
        frame,
        new Unknown(item.when),
        () => visit(item.value),
        () => NO_EXITS,
      )
    }
    if (item === UNORDERED) return NO_EXITS
    if (item instanceof Gap) throw unreadable(originOf(frame, node))
    enterScope(frame, node.locals)
    bind(frame, node.target, item, true)
    return turn(frame, node)
  }
  if (list instanceof Unknown) {
    if (node.keys) throw rowLoopError(siteOf(frame, node))
    mayThrow(expansion)
    return loopOverRow(siteOf(frame, node), list.term, visit, node.label)
  }
  if (hasGaps(expansion, list) && (node.keys || !Array.isArray(list) || list.includes(UNORDERED))) {
    // The loop still runs, since a projection only asks what it reads.
    evaluated(expansion, refuseUse(siteOf(frame, node), list))
  }
  const keys: string[] = []
  if (node.keys) for (const key in list as object) keys.push(key)
  const items = iteratorOf(node.keys ? keys : (list as Iterable<unknown>))
  const exits = inOrder(frame, () => {
    const next = advance(items)
    return property(next, 'done') ? undefined : visit(property(next, 'value'))
  })
  return endJumps(expansion, exits, 'break', node.label)
}
