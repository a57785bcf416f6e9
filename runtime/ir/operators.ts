import type { BinaryOperator, LogicalOperator, UnaryOperator } from './tree.js'

export function applyUnary(operator: UnaryOperator, value: unknown): unknown {
  switch (operator) {
    case '!':
      return !value
    case '-':
      return -(value as number)
    case '+':
      return +(value as number)
    case '~':
      return ~(value as number)
    case 'typeof':
      return typeof value
    case 'void':
      return undefined
  }
}

export function applyBinary(operator: BinaryOperator, left: unknown, right: unknown): unknown {
  // The casts only quiet the compiler: each operator coerces as it does in the user's code.
  const a = left as number
  const b = right as number
  switch (operator) {
    case '===':
      return a === b
    case '!==':
      return a !== b
    case '==':
      return a == b
    case '!=':
      return a != b
    case '<':
      return a < b
    case '<=':
      return a <= b
    case '>':
      return a > b
    case '>=':
      return a >= b
    case '+':
      return a + b
    case '-':
      return a - b
    case '*':
      return a * b
    case '/':
      return a / b
    case '%':
      return a % b
    case '**':
      return a ** b
    case '&':
      return a & b
    case '|':
      return a | b
    case '^':
      return a ^ b
    case '<<':
      return a << b
    case '>>':
      return a >> b
    case '>>>':
      return a >>> b
    case 'in':
      return a in (right as object)
    case 'instanceof':
      return left instanceof (right as typeof Object)
  }
}

/** Whether `left` is the result, so that the right operand is never evaluated. */
export function shortCircuits(operator: LogicalOperator, left: unknown): boolean {
  return operator === '&&' ? !left : operator === '||' ? !!left : left != null
}

export function isEquality(operator: BinaryOperator): boolean {
  return operator === '===' || operator === '!==' || operator === '==' || operator === '!='
}

export function isComparison(operator: BinaryOperator): boolean {
  return (
    operator === '<' ||
    operator === '<=' ||
    operator === '>' ||
    operator === '>=' ||
    isEquality(operator)
  )
}
