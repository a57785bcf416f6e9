import type { BinaryOperator, LogicalOperator, UnaryOperator } from './tree.js'

// The types of the operands only quiet the compiler: each operator coerces as in the user's code.

const UNARY: Record<UnaryOperator, (a: number) => unknown> = {
  '!': (a) => !a,
  '-': (a) => -a,
  '+': (a) => +a,
  '~': (a) => ~a,
  typeof: (a) => typeof a,
  void: () => undefined,
}

const BINARY: Record<BinaryOperator, (a: number, b: number) => unknown> = {
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  '==': (a, b) => a == b,
  '!=': (a, b) => a != b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  in: (a, b: unknown) => a in (b as object),
  instanceof: (a: unknown, b: unknown) => a instanceof (b as typeof Object),
}

export function applyUnary(operator: UnaryOperator, value: unknown): unknown {
  return UNARY[operator](value as number)
}

export function applyBinary(operator: BinaryOperator, left: unknown, right: unknown): unknown {
  return BINARY[operator](left as number, right as number)
}

/** Whether `left` is the result, so that the right operand is never evaluated. */
export function shortCircuits(operator: LogicalOperator, left: unknown): boolean {
  return operator === '&&' ? !left : operator === '||' ? !!left : left != null
}

export function isEquality(operator: BinaryOperator): boolean {
  return operator === '===' || operator === '!==' || operator === '==' || operator === '!='
}

export function isComparison(operator: BinaryOperator): boolean {
  const isOrdering = operator === '<' || operator === '<=' || operator === '>' || operator === '>='
  return isOrdering || isEquality(operator)
}
