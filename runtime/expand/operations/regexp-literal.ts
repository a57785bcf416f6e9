import type { Expression } from '../../ir/tree.js'

/** A literal such as `/a/g` is new for each row, so its `test` starts at 0 whatever its flags. */
export function withoutState(callee: Expression, value: unknown): unknown {
  if (callee.kind !== 'member' || callee.object.kind !== 'regexp') return value
  const { pattern, flags } = callee.object
  if ((callee.key !== 'test' && callee.key !== 'exec') || !/[gy]/.test(flags)) return value
  // With the m flag, ^ would match after any line break.
  if (flags.includes('y') && flags.includes('m')) return value
  return new RegExp(flags.includes('y') ? `^(?:${pattern})` : pattern, flags.replace(/[gy]/g, ''))
}
