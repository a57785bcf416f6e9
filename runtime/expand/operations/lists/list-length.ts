import type { Term, Variable } from '../../../ir/condition.js'
import { and, FALSE, not, or, TRUE, valueTerm } from '../../../ir/conditions/terms.js'
import { applyBinary, isComparison, isEquality } from '../../../ir/operators.js'
import type { BinaryOperator } from '../../../ir/tree.js'
import { Optional, Repeated, UNORDERED } from '../../values/gaps.js'
import { BOOLEAN } from '../../values/possible.js'
import { Gap, Unknown } from '../../values/unknown.js'

/** The length of a list with gaps. Whether it is above its least value takes no counting. */
export class Length extends Unknown {
  constructor(
    count: Term,
    readonly least: number,
    readonly isAbove: Term,
  ) {
    // `count || 1` is the count here, and shows that it is truthy without working it out.
    const yes: Term = { kind: 'logical', operator: '||', left: count, right: valueTerm(1) }
    super({ kind: 'choice', test: isAbove, yes, no: valueTerm(least) })
  }
}

export function lengthOf(list: readonly unknown[]): Length {
  const gaps = list.filter((item) => item instanceof Gap)
  const least = list.length - gaps.length
  return new Length(gaps.reduce(plusCount, valueTerm(least)), least, hasAny(gaps))
}

/** `length > 0` and the like, if the answer is the same for every length above the least. */
export function compareLength(operator: BinaryOperator, a: unknown, b: unknown): unknown {
  const [length, bound] = a instanceof Length ? [a, b] : [b, a]
  if (!(length instanceof Length) || typeof bound !== 'number' || !isComparison(operator)) {
    return undefined
  }
  const at = (count: number): unknown =>
    length === a ? applyBinary(operator, count, bound) : applyBinary(operator, bound, count)
  const { least, isAbove } = length
  const isAlikeAbove = isEquality(operator) ? bound <= least : at(least + 1) === at(Infinity)
  if (!isAlikeAbove || at(least) === at(least + 1)) return undefined
  return new Unknown(at(least) ? not(isAbove) : not(not(isAbove)), BOOLEAN)
}

/** Truthy for the rows for which some items stand for at least one. */
function hasAny(items: readonly unknown[]): Term {
  return items.map(isThere).reduce(or, FALSE)
}

function isThere(item: unknown): Term {
  if (item === UNORDERED) return FALSE
  if (item instanceof Optional) return and(item.when, isThere(item.value))
  if (!(item instanceof Repeated)) return item instanceof Gap ? item.term : TRUE
  return { kind: 'iterate', name: 'some', of: item.of, item: item.item, body: hasAny(item.items) }
}

/** A count, plus the number of items that one more stands for. */
function plusCount(count: Term, item: unknown): Term {
  const plus = (right: Term): Term => ({ kind: 'binary', operator: '+', left: count, right })
  if (item === UNORDERED) return count
  if (item instanceof Optional) {
    return { kind: 'choice', test: item.when, yes: plusCount(count, item.value), no: count }
  }
  if (!(item instanceof Repeated)) return plus(item instanceof Gap ? item.term : valueTerm(1))
  const variable: Variable = { kind: 'variable', name: 'total' }
  const body = item.items.reduce(plusCount, variable)
  const total = { variable, initial: valueTerm(0) }
  return plus({ kind: 'iterate', name: 'reduce', of: item.of, item: item.item, body, total })
}
