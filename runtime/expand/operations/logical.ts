import type { Term } from '../../ir/condition.js'
import { after, not } from '../../ir/conditions/terms.js'
import { shortCircuits } from '../../ir/operators.js'
import type { LogicalOperator } from '../../ir/tree.js'
import {
  distribute,
  enterBranch,
  ifElse,
  leaveBranch,
  mergeWrites,
  NO_EFFECTS,
} from '../branches/branch.js'
import { deferError } from '../branches/defer.js'
import { knownTruth } from '../branches/reach.js'
import type { Expansion, Site } from '../state/expansion.js'
import { negationOf, ofLogical } from '../values/possible.js'
import { hasObjects, possibleOf, termOf, Unknown } from '../values/unknown.js'
import { nullishTest } from './operators.js'

/** `operand(0) && operand(1) && …`. An operand is evaluated only if some row can reach it. */
export function logical(
  site: Site,
  operator: LogicalOperator,
  count: number,
  operand: (index: number) => unknown,
): unknown {
  const { expansion, origin } = site
  let left = operand(0)
  for (let index = 1; index < count; index++) {
    if (!(left instanceof Unknown)) {
      if (shortCircuits(operator, left)) break
      left = operand(index)
      continue
    }
    const reached = goesOn(operator, left)
    if (knownTruth(expansion, reached) === false) break
    enterBranch(expansion, reached.term)
    const right = deferError(expansion, () => operand(index))
    const effects = leaveBranch(expansion)
    const decisive = !(right instanceof Unknown) && shortCircuits(operator, right)
    if (effects.writes) mergeWrites(expansion, reached.term, effects, NO_EFFECTS)
    if (hasObjects(left) || hasObjects(right)) {
      const { steps } = effects
      const otherwise = (): unknown => {
        if (steps) expansion.steps = [...(expansion.steps ?? []), ...steps]
        return right
      }
      left = distribute(site, left, (leaf) => leftOrRight(expansion, operator, leaf, otherwise))
    } else if (right instanceof Unknown || decisive || effects.steps || index === count - 1) {
      const last = after(effects.steps, termOf(expansion, right))
      const term: Term = { kind: 'logical', operator, left: left.handOn(), right: last, origin }
      left = new Unknown(term, ofLogical(operator, left.possible, possibleOf(right)))
    }
    if (decisive) break
  }
  return left
}

/** Truthy for the rows that go on to the next operand. */
function goesOn(operator: LogicalOperator, left: Unknown): Unknown {
  if (operator === '??') return nullishTest(left)
  return operator === '&&' ? left : new Unknown(not(left.term), negationOf(left.possible))
}

function leftOrRight(
  expansion: Expansion,
  operator: LogicalOperator,
  left: unknown,
  right: () => unknown,
): unknown {
  if (!(left instanceof Unknown)) return shortCircuits(operator, left) ? left : right()
  return ifElse(expansion, goesOn(operator, left), right, () => left)
}
