import type { Term } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import { isComparison, isEquality } from '../../ir/operators.js'
import { asText, isNullish } from '../../ir/conditions/terms.js'
import type { BinaryOperator, UnaryOperator } from '../../ir/tree.js'
import { isPlainObject } from '../../ir/values.js'
import { distribute } from '../branches/branch.js'
import { hasGaps } from '../values/gaps.js'
import { compareLength } from './lists/list-length.js'
import { refuseUse } from './lists/list-variants.js'
import { hasKey } from './reshape.js'
import type { Expansion, Site } from '../state/expansion.js'
import { ANYTHING, negationOf, nullishnessOf, ofBinary, truthOf } from '../values/possible.js'
import { hasObjects, isFork, possibleOf, termOf, THROWS, Unknown } from '../values/unknown.js'
import {
  binaryResult,
  identify,
  isReference,
  primitiveOf,
  stringOf,
  unaryResult,
} from '../values/real.js'

export function unary(site: Site, operator: UnaryOperator, value: unknown): unknown {
  if (!(value instanceof Unknown)) return unaryResult(operator, value)
  const possible = operator === '!' ? negationOf(value.possible) : ANYTHING
  return new Unknown({ kind: 'unary', operator, of: value.term, origin: site.origin }, possible)
}

export function binary(site: Site, operator: BinaryOperator, a: unknown, b: unknown): unknown {
  const { expansion, origin } = site
  if (operator === 'in' && hasGaps(expansion, b)) {
    const isFixed = !Array.isArray(b) && !(a instanceof Unknown)
    return isFixed ? hasKey(site, b, String(a)) : refuseUse(site, b)
  }
  if (!(a instanceof Unknown) && !(b instanceof Unknown)) return binaryResult(operator, a, b)
  if (operator === 'instanceof' && hasObjects(a) && a instanceof Unknown) {
    // The term of a library's object is its date, which the object is no instance of.
    if (isFork(a)) return distribute(site, a, (x) => binary(site, operator, x, b))
    if (!(b instanceof Unknown) && identify(b) === Date) return false
  }
  if (isComparison(operator)) {
    if (isFork(a) && !isFork(b)) return distribute(site, a, (x) => binary(site, operator, x, b))
    if (isFork(b) && !isFork(a)) return distribute(site, b, (x) => binary(site, operator, a, x))
    const byPresence = compareLength(operator, a, b)
    if (byPresence) return byPresence
  } else if (operator === 'in' && isFork(b)) {
    return distribute(site, b, (leaf) =>
      isReference(leaf) ? binary(site, operator, a, leaf) : THROWS,
    )
  } else if (operator === 'in' && isPlainObject(b)) {
    const values = [...Object.getOwnPropertyNames(b), ...inheritedNames(b)]
    return new Unknown({ kind: 'among', of: asText(termOf(expansion, a), origin), values, origin })
  }
  const left = operand(expansion, operator, a)
  const right = operand(expansion, operator, b)
  const possible = ofBinary(operator, possibleOf(a), possibleOf(b))
  return new Unknown({ kind: 'binary', operator, left, right, origin }, possible)
}

/** An object's own `valueOf` runs now, so that later stages never call the user's code. */
function operand(expansion: Expansion, operator: BinaryOperator, value: unknown): Term {
  if (value instanceof Unknown) return value.term
  const converts = !isEquality(operator) && operator !== 'instanceof'
  const hint = operator === '+' ? 'default' : 'number'
  return termOf(expansion, converts ? primitiveOf(value, hint) : value)
}

export function inheritedNames(object: object): string[] {
  const prototype = Object.getPrototypeOf(object) as object | null
  return prototype ? [...Object.getOwnPropertyNames(prototype), ...inheritedNames(prototype)] : []
}

export function text(site: Site, value: unknown): unknown {
  return value instanceof Unknown ? new Unknown(asText(value.term, site.origin)) : stringOf(value)
}

export function truth(site: Site, value: unknown): unknown {
  if (!(value instanceof Unknown)) return !!value
  const term: Term = { kind: 'builtin', name: 'Boolean', args: [value.term], origin: site.origin }
  return new Unknown(term, truthOf(value.possible))
}

export function nullishTest(value: Unknown, origin?: Origin): Unknown {
  return new Unknown(isNullish(value.term, origin), nullishnessOf(value.possible))
}
