import { termsIn, type Term } from '../../ir/condition.js'
import { ExpressionifyError } from '../../ir/error.js'
import { after, UNDEFINED } from '../../ir/conditions/terms.js'
import { enterBranch, leaveBranch, write, type Effects } from '../branches/branch.js'
import { NO_EXITS, type Exits } from '../branches/exits.js'
import { loopOverRow } from '../branches/row-loop.js'
import { mayThrow, type Site } from '../state/expansion.js'
import { evaluated, refuse, type Unknown } from '../values/unknown.js'
import { callOnItem } from './row-method.js'

/** `forEach` on a list in the row, which can do what a `for…of` loop can. */
export function forEachItem(site: Site, list: Unknown, callback: unknown): unknown {
  const { expansion } = site
  const visit = (item: unknown): Exits => {
    evaluated(expansion, callOnItem(site, callback, [item], list))
    return NO_EXITS
  }
  mayThrow(expansion)
  const effects = tentatively(site, () => loopOverRow(site, list.term, visit))
  const steps = after(effects?.steps, UNDEFINED)
  // A projection can still run a loop that is refused, since it only asks what is read.
  if (!effects || [...termsIn(steps)].some(isUntaggedCall)) {
    return refuse(
      site,
      [list, callback],
      'This forEach() hands an item to an untagged function, or is not one sum, one flag or the filling of a list.',
      'Tag what it calls, or use some(), every(), filter() or reduce().',
    )
  }
  if (effects.steps) (expansion.steps ??= []).push(steps)
  for (const [cell, value] of effects.writes ?? []) write(expansion, cell, value)
  return undefined
}

/** Runs code with its assignments held back. Gives nothing if it has no translation. */
function tentatively({ expansion }: Site, run: () => unknown): Effects | undefined {
  const { branch, depth, openRowLoops, attempt, rowDecided } = expansion
  enterBranch(expansion, undefined)
  expansion.rowDecided = rowDecided
  try {
    run()
    return leaveBranch(expansion)
  } catch (error) {
    if (!(error instanceof ExpressionifyError) || expansion.escaped) throw error
    while (expansion.branch !== branch) leaveBranch(expansion)
    Object.assign(expansion, { depth, openRowLoops, attempt })
    return undefined
  }
}

function isUntaggedCall(term: Term): boolean {
  try {
    return term.kind === 'refused' && term.error().code === 'untagged-call'
  } catch {
    // It stands for an error of the user's own code.
    return false
  }
}
