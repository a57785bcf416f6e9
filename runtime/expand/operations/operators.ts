import type { BinaryOperator, LogicalOperator, UnaryOperator } from '../../ir/tree.js'
import type { Term } from '../../ir/condition.js'
import {
  ifElse,
  leaveBranch,
  distribute,
  mergeWrites,
  NO_EFFECTS,
  enterBranch,
} from '../branches/branch.js'
import {
  applyBinary,
  applyUnary,
  isComparison,
  isEquality,
  shortCircuits,
} from '../../ir/operators.js'
import type { Expansion, Site } from '../state/expansion.js'
import { isFork, hasObjects, termOf, Unknown } from '../values/unknown.js'
import { after, asText, isNullish, not } from '../../ir/terms.js'
import { isDate, isDecimal, isObject, isPlainObject, toPrimitive } from '../../ir/values.js'

export function unary(site: Site, operator: UnaryOperator, value: unknown): unknown {
  if (!(value instanceof Unknown)) return applyUnary(operator, value)
  return new Unknown({ kind: 'unary', operator, of: value.term, origin: site.origin })
}

export function binary(site: Site, operator: BinaryOperator, a: unknown, b: unknown): unknown {
  const { expansion, origin } = site
  if (!(a instanceof Unknown) && !(b instanceof Unknown)) return applyBinary(operator, a, b)
  if (isComparison(operator)) {
    if (isFork(a) && !isFork(b)) return distribute(site, a, (x) => binary(site, operator, x, b))
    if (isFork(b) && !isFork(a)) return distribute(site, b, (x) => binary(site, operator, a, x))
  } else if (operator === 'in' && isPlainObject(b)) {
    const values = [...Object.getOwnPropertyNames(b), ...inheritedNames(b)]
    return new Unknown({ kind: 'among', of: asText(termOf(expansion, a), origin), values, origin })
  }
  const left = operand(expansion, operator, a)
  return new Unknown({
    kind: 'binary',
    operator,
    left,
    right: operand(expansion, operator, b),
    origin,
  })
}

/** An object's own `valueOf` runs now, so that later stages never call the user's code. */
function operand(expansion: Expansion, operator: BinaryOperator, value: unknown): Term {
  if (value instanceof Unknown) return value.term
  const converts =
    isObject(value) &&
    !isEquality(operator) &&
    operator !== 'instanceof' &&
    !isDate(value) &&
    !isDecimal(value)
  return termOf(
    expansion,
    converts ? toPrimitive(value, operator === '+' ? 'default' : 'number') : value,
  )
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
  const { expansion, origin } = site
  let left = operand(0)
  for (let index = 1; index < count; index++) {
    if (!(left instanceof Unknown)) {
      if (shortCircuits(operator, left)) break
      left = operand(index)
      continue
    }
    enterBranch(expansion)
    const right = operand(index)
    const effects = leaveBranch(expansion)
    const decisive = !(right instanceof Unknown) && shortCircuits(operator, right)
    if (effects.writes) mergeWrites(expansion, goesOn(operator, left.term), effects, NO_EFFECTS)
    if (hasObjects(left) || hasObjects(right)) {
      const { steps } = effects
      const otherwise = (): unknown => {
        if (steps) expansion.steps = [...(expansion.steps ?? []), ...steps]
        return right
      }
      left = distribute(site, left, (leaf) => keepOr(expansion, operator, leaf, otherwise))
    } else if (right instanceof Unknown || decisive || effects.steps || index === count - 1) {
      const last = after(effects.steps, termOf(expansion, right))
      left = new Unknown({ kind: 'logical', operator, left: left.term, right: last, origin })
    }
    if (decisive) break
  }
  return left
}

function goesOn(operator: LogicalOperator, left: Term): Term {
  return operator === '&&' ? left : operator === '||' ? not(left) : isNullish(left)
}

function keepOr(
  expansion: Expansion,
  operator: LogicalOperator,
  left: unknown,
  right: () => unknown,
): unknown {
  if (!(left instanceof Unknown)) return shortCircuits(operator, left) ? left : right()
  return ifElse(expansion, goesOn(operator, left.term), right, () => left)
}
