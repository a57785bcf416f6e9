import { ExpressionifyError, type Origin } from '../../ir/error.js'
import type { Operation } from '../../ir/filter.js'

/** An operation by the name that a rule's author knows. */
export function nameOfOperation(operation: Operation): string {
  if (operation === 'matches') return 'this regular expression'
  if (/decimal/i.test(operation)) return 'arithmetic on a Decimal'
  if (operation === 'powerOfTwo') return 'a power of two'
  if (operation.startsWith('replace')) return 'replace()'
  return /^(piece|after|occurrences)$/.test(operation) ? 'split()' : `the ${operation} operation`
}

export function cannotState(
  store: string,
  what: string,
  hint: string,
  origin?: Origin,
): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-by-store',
    `${store} cannot state ${what}.`,
    hint,
    origin,
  )
}

/** `path` marks the items of a list with `*`. */
export function unknownType(path: string, origin?: Origin): ExpressionifyError {
  const name = path.replaceAll('.*', '')
  const example = path.endsWith('*') ? "'string[]'" : "'string', 'boolean?' or 'string[]'"
  return new ExpressionifyError(
    'unknown-type',
    `The query depends on the type of ${name}, which the rule does not show.`,
    `Pass { types: { '${name}': … } } with a type such as ${example}, or { model } from readSchema().`,
    origin,
  )
}
