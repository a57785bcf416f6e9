import { ExpressionifyError } from '../../ir/error.js'
import type { Block, Statement, Switch } from '../../ir/tree.js'
import { bothSides, onlySide } from '../branches/branch.js'
import {
  endJumps,
  exitOnError,
  exitsOfIf,
  inOrder,
  NO_EXITS,
  returned,
  type Exits,
} from '../branches/exits.js'
import { knownTruth } from '../branches/reach.js'
import { logical } from '../operations/logical.js'
import { binary } from '../operations/operators.js'
import {
  enterScope,
  mayThrow,
  originOf,
  siteOf,
  type Expansion,
  type Frame,
} from '../state/expansion.js'
import { MAX_DEPTH, tooDeep } from '../state/limits.js'
import { evaluated, THROWS, Unknown } from '../values/unknown.js'
import { expression } from './expression.js'
import { forEach, loop } from './loop.js'
import { bind } from './pattern.js'
import { tryStatement } from './try.js'

const ROW_THROWS: Exits = [{ kind: 'return', value: THROWS }]

export function functionBody(frame: Frame, body: Block): unknown {
  const { expansion } = frame
  const { rowDecided } = expansion
  const exits = statement(frame, body)
  expansion.rowDecided = rowDecided
  return returned(expansion, exits)
}

export function statement(frame: Frame, node: Statement): Exits {
  return nested(frame, node, () => execute(frame, node))
}

function nested(frame: Frame, node: Statement, action: () => Exits): Exits {
  if (++frame.expansion.depth > MAX_DEPTH) throw tooDeep(frame, originOf(frame, node))
  const exits = action()
  frame.expansion.depth--
  return exits
}

export function statements(frame: Frame, body: readonly Statement[]): Exits {
  // Nothing more runs once every row that got this far has thrown.
  const next = (index: number): Exits =>
    frame.expansion.steps?.at(-1) === THROWS.term
      ? ROW_THROWS
      : statement(frame, body[index] as Statement)
  return inOrder(frame, next, body.length)
}

function execute(frame: Frame, node: Statement): Exits {
  const { expansion } = frame
  switch (node.kind) {
    case 'block':
      enterScope(frame, node.locals)
      return statements(frame, node.body)
    case 'declare':
      if (node.value)
        bind(frame, node.target, evaluated(expansion, expression(frame, node.value)), true)
      return NO_EXITS
    case 'expression':
      frame.dropped = node.value
      evaluated(expansion, expression(frame, node.value))
      return NO_EXITS
    case 'return':
      return [{ kind: 'return', value: node.value && expression(frame, node.value) }]
    case 'break':
    case 'continue':
      return [{ kind: node.kind, label: node.label }]
    case 'throw': {
      if (expansion.rowDecided) return rowThrows(expansion)
      const error = expression(frame, node.value)
      if (!(error instanceof Unknown)) throw error
      if (expansion.attempt) return rowThrows(expansion)
      throw new ExpressionifyError(
        'unsupported-operation',
        'This throw is reached whatever the row holds, and its error is made from the row.',
        'Fix what the check guards against, or leave the row out of the error.',
        originOf(frame, node),
      )
    }
    case 'if': {
      const test = expression(frame, node.test)
      const exits = decide(
        frame,
        test,
        () => statement(frame, node.yes),
        () => (node.no ? statement(frame, node.no) : NO_EXITS),
      )
      // A `throw` after `if (row.a && me) return true` belongs to the rows, whatever `me` is.
      const isSettled = test instanceof Unknown && exits.length === 0
      if (isSettled && endsFunction(node)) expansion.rowDecided = true
      return exits
    }
    case 'try':
      return tryStatement(frame, node)
    case 'switch':
      return switchOn(frame, node)
    case 'for-each':
      return forEach(frame, node)
    case 'loop':
      return loop(frame, node)
  }
}

function rowThrows(expansion: Expansion): Exits {
  mayThrow(expansion)
  return ROW_THROWS
}

function endsFunction(node: Statement | undefined): boolean {
  if (node?.kind === 'block') return endsFunction(node.body.at(-1))
  if (node?.kind === 'if') return endsFunction(node.yes) || endsFunction(node.no)
  return node?.kind === 'return' || node?.kind === 'throw'
}

export function decide(
  { expansion }: Frame,
  test: unknown,
  yes: () => Exits,
  no: () => Exits,
): Exits {
  if (!(test instanceof Unknown)) {
    expansion.rowDecided = false
    return test ? yes() : no()
  }
  const truth = knownTruth(expansion, test)
  if (truth !== undefined) return onlySide(expansion, test, truth ? yes : no)
  const sides = bothSides(
    expansion,
    test.term,
    () => exitOnError(expansion, yes),
    () => exitOnError(expansion, no),
  )
  const exits = exitsOfIf(expansion, test.term, ...sides)
  if (exits.length === 0) evaluated(expansion, test)
  return exits
}

function switchOn(frame: Frame, node: Switch): Exits {
  const { expansion } = frame
  const { cases } = node
  const site = siteOf(frame, node)
  const value = evaluated(expansion, expression(frame, node.value))
  const enterAt = (start: number): Exits => {
    if (start < 0) return NO_EXITS
    enterScope(frame, node.locals)
    const body = cases.slice(start).flatMap((clause) => clause.body)
    return endJumps(expansion, statements(frame, body), 'break')
  }
  const tryFrom = (start: number): Exits => {
    if (start === cases.length) return enterAt(cases.findIndex((clause) => !clause.test))
    // Labels that share a body share a test.
    let end = start
    while (cases[end]?.body.length === 0 && cases[end + 1]) end++
    const tests = cases.slice(start, end + 1).flatMap((clause) => clause.test ?? [])
    if (tests.length === 0) return tryFrom(end + 1)
    const matches = logical(site, '||', tests.length, (index) => {
      const test = tests[index] as (typeof tests)[number]
      return binary(siteOf(frame, test), '===', value, expression(frame, test))
    })
    const otherwise = (): Exits => nested(frame, node, () => tryFrom(end + 1))
    return decide(frame, matches, () => enterAt(end), otherwise)
  }
  enterScope(frame, node.locals)
  return tryFrom(0)
}
