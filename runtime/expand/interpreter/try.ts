import type { Term } from '../../ir/condition.js'
import { after, UNDEFINED } from '../../ir/conditions/terms.js'
import { ExpressionifyError, type Origin } from '../../ir/error.js'
import type { Catch, Try } from '../../ir/tree.js'
import { enterBranch, leaveBranch, redo, write, type Effects } from '../branches/branch.js'
import { isUsersError } from '../branches/defer.js'
import { NO_EXITS, type Exits } from '../branches/exits.js'
import {
  enterScope,
  mayThrow,
  originOf,
  siteOf,
  type Expansion,
  type Frame,
} from '../state/expansion.js'
import { BOOLEAN } from '../values/possible.js'
import { evaluated, refuse, Unknown } from '../values/unknown.js'
import { bind } from './pattern.js'
import { decide, statement } from './statement.js'

/** What a block did. Its assignments have been undone. */
interface Outcome extends Effects {
  readonly exits: Exits
  /** Set if code that does not depend on the row threw, for every row that got that far. */
  readonly thrown?: { readonly error: unknown }
}

/**
 * `try` is a decision on the row, whose test is whether the block throws:
 *
 *     try { return u.profile.public } catch { return true }
 *     is   throws(u.profile.public) ? true : u.profile.public
 */
export function tryStatement(frame: Frame, node: Try): Exits {
  const { expansion } = frame
  const { handler, finalizer } = node
  const guarded = (): Exits =>
    handler ? tryCatch(frame, node, handler) : statement(frame, node.body)
  if (!finalizer) return guarded()

  const { exits, thrown, ...effects } = isolated(expansion, guarded)
  redo(expansion, effects)
  const lastExits = statement(frame, finalizer)
  // Rows that threw have run the finalizer too.
  mayThrow(expansion)
  if (lastExits.length > 0) {
    throw new ExpressionifyError(
      'unsupported-operation',
      'A query cannot follow a return, break, continue or throw inside finally.',
      'Move it into the try block or the catch block.',
      originOf(frame, finalizer),
    )
  }
  if (thrown) throw thrown.error
  return exits
}

function tryCatch(frame: Frame, node: Try, handler: Catch): Exits {
  const { expansion } = frame
  const site = siteOf(frame, node)
  const outer = expansion.attempt
  const attempt = (expansion.attempt = outer ?? { written: new Set(), unsure: new Set() })
  const outcome = isolated(expansion, () => {
    expansion.rowDecided = false
    return statement(frame, node.body)
  })
  expansion.attempt = outer
  const { exits, thrown, writes } = outcome
  const throws = throwTest(outcome, site.origin)

  const recover = (): Exits => {
    enterScope(frame, handler.locals)
    const error = thrown && !throws ? thrown.error : refuse(site, [], READS_ERROR, ERROR_HINT)
    if (handler.target) bind(frame, handler.target, error, true)
    return statement(frame, handler.body)
  }
  const completed = (): Exits => {
    redo(expansion, { steps: undefined, writes })
    return exits
  }
  const threwEarly = (): Exits => {
    for (const [cell, value] of writes ?? []) {
      if (!attempt.unsure.has(cell)) continue
      const unsure = refuse(site, [cell.value, value], UNSURE, UNSURE_HINT)
      if (cell.container) evaluated(expansion, unsure)
      else write(expansion, cell, unsure)
    }
    return thrown ? NO_EXITS : recover()
  }

  const result = throws ? decide(frame, throws, threwEarly, completed) : completed()
  return thrown ? recover() : result
}

const UNSURE =
  'This try block changes a variable and may throw afterwards, so a query cannot tell what the variable then holds.'
const UNSURE_HINT = 'Make the change last in the block, or assign the variable again in catch.'
const READS_ERROR = 'A query knows which rows throw, but not what they throw.'
const ERROR_HINT = 'Do not read the error in catch, except to log it or throw it again.'

/** Runs a block so that its assignments can apply to some rows, and not to the others. */
function isolated(expansion: Expansion, run: () => Exits): Outcome {
  const { depth, rowDecided } = expansion
  enterBranch(expansion, undefined)
  expansion.rowDecided = rowDecided
  const { branch } = expansion
  try {
    const exits = run()
    return { exits, ...leaveBranch(expansion) }
  } catch (error) {
    if (!isUsersError(expansion, error) || expansion.branch !== branch) throw error
    expansion.depth = depth
    return { exits: NO_EXITS, thrown: { error }, ...leaveBranch(expansion) }
  }
}

/** True for the rows for which a block throws. Gives nothing if it did nothing with the row. */
function throwTest({ steps, exits }: Outcome, origin?: Origin): Unknown | undefined {
  const leaving = exits.reduceRight<Term>((no, { when, value }) => {
    const yes = value instanceof Unknown ? value.term : UNDEFINED
    return when ? { kind: 'choice', test: when, yes, no } : yes
  }, UNDEFINED)
  if (!steps && leaving === UNDEFINED) return undefined
  return new Unknown({ kind: 'throws', of: after(steps, leaving), origin }, BOOLEAN)
}
