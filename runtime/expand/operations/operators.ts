import type { BinaryOperator, LogicalOperator, UnaryOperator } from '../../ir/tree.js'
import type { Term } from '../../ir/condition.js'
import {
  branch,
  closeGate,
  distribute,
  mergeWrites,
  NO_EFFECTS,
  openGate,
} from '../branches/branch.js'
import {
  applyBinary,
  applyUnary,
  isComparison,
  isEquality,
  shortCircuits,
} from '../../ir/operators.js'
import type { Run, Site } from '../state/expansion.js'
import { isFork, hasObjects, termOf, Unknown } from '../values/unknown.js'
import { after, asText, isNullish, not } from '../../ir/terms.js'
import { isDate, isDecimal, isObject, isPlainObject, toPrimitive } from '../../ir/values.js'

export function unary(site: Site, operator: UnaryOperator, value: unknown): unknown {
  if (!(value instanceof Unknown)) return applyUnary(operator, value)
  return new Unknown({ kind: 'unary', operator, of: value.term, origin: site.origin })
}

export function binary(site: Site, operator: BinaryOperator, a: unknown, b: unknown): unknown {
  const { run, origin } = site
  if (!(a instanceof Unknown) && !(b instanceof Unknown)) return applyBinary(operator, a, b)
  if (isComparison(operator)) {
    if (isFork(a) && !isFork(b)) return distribute(site, a, (x) => binary(site, operator, x, b))
    if (isFork(b) && !isFork(a)) return distribute(site, b, (x) => binary(site, operator, a, x))
  } else if (operator === 'in' && isPlainObject(b)) {
    const values = [...Object.getOwnPropertyNames(b), ...inheritedNames(b)]
    return new Unknown({ kind: 'among', of: asText(termOf(run, a), origin), values, origin })
  }
  const left = operand(run, operator, a)
  return new Unknown({ kind: 'binary', operator, left, right: operand(run, operator, b), origin })
}

/** An object's own `valueOf` runs now, so that later stages never call the user's code. */
function operand(run: Run, operator: BinaryOperator, value: unknown): Term {
  if (value instanceof Unknown) return value.term
  const converts =
    isObject(value) &&
    !isEquality(operator) &&
    operator !== 'instanceof' &&
    !isDate(value) &&
    !isDecimal(value)
  return termOf(run, converts ? toPrimitive(value, operator === '+' ? 'default' : 'number') : value)
}

export function inheritedNames(object: object): string[] {
  const prototype = Object.getPrototypeOf(object) as object | null
  return prototype ? [...Object.getOwnPropertyNames(prototype), ...inheritedNames(prototype)] : []
}

export function text(site: Site, value: unknown): unknown {
  return value instanceof Unknown ? new Unknown(asText(value.term, site.origin)) : `${value}`
}

export function truth(site: Site, value: unknown): unknown {
  if (!(value instanceof Unknown)) return !!value
  return new Unknown({ kind: 'builtin', name: 'Boolean', args: [value.term], origin: site.origin })
}

/** `operand(0) && operand(1) && …`. An operand is evaluated only if some row can reach it. */
export function logical(
  site: Site,
  operator: LogicalOperator,
  count: number,
  operand: (index: number) => unknown,
): unknown {
  const { run, origin } = site
  let left = operand(0)
  for (let index = 1; index < count; index++) {
    if (!(left instanceof Unknown)) {
      if (shortCircuits(operator, left)) break
      left = operand(index)
      continue
    }
    openGate(run)
    const right = operand(index)
    const effects = closeGate(run)
    const decisive = !(right instanceof Unknown) && shortCircuits(operator, right)
    if (effects.writes) mergeWrites(run, goesOn(operator, left.term), effects, NO_EFFECTS)
    if (hasObjects(left) || hasObjects(right)) {
      const { steps } = effects
      const otherwise = (): unknown => {
        if (steps) run.steps = [...(run.steps ?? []), ...steps]
        return right
      }
      left = distribute(site, left, (leaf) => keepOr(run, operator, leaf, otherwise))
    } else if (right instanceof Unknown || decisive || effects.steps || index === count - 1) {
      const last = after(effects.steps, termOf(run, right))
      left = new Unknown({ kind: 'logical', operator, left: left.term, right: last, origin })
    }
    if (decisive) break
  }
  return left
}

function goesOn(operator: LogicalOperator, left: Term): Term {
  return operator === '&&' ? left : operator === '||' ? not(left) : isNullish(left)
}

function keepOr(run: Run, operator: LogicalOperator, left: unknown, right: () => unknown): unknown {
  if (!(left instanceof Unknown)) return shortCircuits(operator, left) ? left : right()
  return branch(run, goesOn(operator, left.term), right, () => left)
}
