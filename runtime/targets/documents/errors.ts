import { ExpressionifyError, type Origin } from '../../ir/error.js'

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
