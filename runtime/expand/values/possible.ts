import { isComparison, isEquality } from '../../ir/operators.js'
import type { BinaryOperator, LogicalOperator } from '../../ir/tree.js'

/**
 * The sorts of value that an expression can have, whatever the row holds, as a set of bits.
 * `row.ownerId && undefined` can only be falsy, so no row reaches the code that it guards.
 */
export type Possible = number

const TRUE = 1
const OTHER_TRUTHY = 2
const FALSE = 4
const OTHER_FALSY = 8
const NULL = 16
const UNDEFINED = 32

const TRUTHY = TRUE | OTHER_TRUTHY
const NULLISH = NULL | UNDEFINED
const FALSY = FALSE | OTHER_FALSY | NULLISH

export const ANYTHING: Possible = TRUTHY | FALSY
export const BOOLEAN: Possible = TRUE | FALSE
/** Of an expression that always throws. */
export const NOTHING: Possible = 0

export function sortOf(value: unknown): Possible {
  if (typeof value === 'boolean') return value ? TRUE : FALSE
  if (value == null) return value === null ? NULL : UNDEFINED
  return value ? OTHER_TRUTHY : OTHER_FALSY
}

/** Whether the value is truthy, if that is the same for every row. */
export function fixedTruth(of: Possible): boolean | undefined {
  const truth = truthOf(of)
  return truth === TRUE ? true : truth === FALSE ? false : undefined
}

/** The results of asking whether a value is of one of some sorts. */
function isAmong(of: Possible, sorts: Possible): Possible {
  return (of & sorts ? TRUE : NOTHING) | (of & ~sorts ? FALSE : NOTHING)
}

export function truthOf(of: Possible): Possible {
  return isAmong(of, TRUTHY)
}

export function negationOf(of: Possible): Possible {
  return isAmong(of, FALSY)
}

export function nullishnessOf(of: Possible): Possible {
  return isAmong(of, NULLISH)
}

export function ofLogical(operator: LogicalOperator, left: Possible, right: Possible): Possible {
  const decisive = operator === '&&' ? FALSY : operator === '||' ? TRUTHY : ~NULLISH
  return (left & decisive) | (left & ~decisive ? right : NOTHING)
}

export function ofBinary(operator: BinaryOperator, left: Possible, right: Possible): Possible {
  if (!isEquality(operator)) return isComparison(operator) ? BOOLEAN : ANYTHING
  const equal = operator.length === 3 ? strictlyEqual(left, right) : looselyEqual(left, right)
  return operator.startsWith('!') ? negationOf(equal) : equal
}

function strictlyEqual(left: Possible, right: Possible): Possible {
  if (!(left & right)) return FALSE
  return left === right && [TRUE, FALSE, NULL, UNDEFINED].includes(left) ? TRUE : BOOLEAN
}

function looselyEqual(left: Possible, right: Possible): Possible {
  if (nullishnessOf(right) === TRUE) return nullishnessOf(left)
  return nullishnessOf(left) === TRUE ? nullishnessOf(right) : BOOLEAN
}

/** The results of a list method whose callback gives `body`. The list may be empty. */
export function ofIteration(name: string, body: Possible): Possible {
  const passes = truthOf(body)
  if (name === 'some') return FALSE | passes
  if (name === 'every') return TRUE | passes
  return name === 'find' && !(passes & TRUE) ? UNDEFINED : ANYTHING
}
