import { ExpressionifyError, type Origin } from '../ir/error.js'

export const MAX_TEXT = 1_000_000
export const MAX_NODES = 50_000

export function invalidRule(problem: string): ExpressionifyError {
  return new ExpressionifyError(
    'invalid-rule',
    `This is not a stored rule: ${problem}.`,
    'Pass the whole text that serialize() gave, read as UTF-8.',
  )
}

export function unstorable(what: string, origin?: Origin): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `A stored rule cannot hold ${what}.`,
    'Compare fields with plain values. docs/stored-rules.md lists the operations.',
    origin,
  )
}

export function requireAtMost(limit: number, amount: number, what: string): void {
  if (amount <= limit) return
  throw new ExpressionifyError(
    'too-complex',
    `This rule is past the limit of ${limit} ${what}.`,
    'Split it into several stored rules, and join them with and() or or().',
  )
}
