import type { ExpressionifyError } from '../../../ir/error.js'
import type { Context, Dialect } from '../template/context.js'

/** Why a statement may fail, by the number that the database then puts into its message. */
export type Failures = (() => ExpressionifyError)[]

const LABEL = /expressionify_failure_(\d+)/

/**
 * SQL has no way to throw, so each of these is an error that quotes its label. None is worked out
 * before a row reaches it, and no `sql_mode` turns MySQL's into a warning.
 */
const RAISE: Record<Dialect, (label: string) => string> = {
  postgresql: (label) => `current_setting('${label}') = ''`,
  sqlite: (label) => `json_extract('{}', '${label}')`,
  mysql: (label) => `~0 + length('${label}')`,
}

/** A condition that ends the statement, which undoes all that it has written. */
export function raise({ dialect }: Context, failures: Failures, error: Failures[number]): string {
  return RAISE[dialect](`expressionify_failure_${failures.push(error) - 1}`)
}

/** The failure that a driver's error stands for, if it is one. */
export function failureIn(error: unknown, failures: Failures): ExpressionifyError | undefined {
  const { message, cause } = (error ?? {}) as { message?: unknown; cause?: object }
  const texts = [message, ...Object.values(cause ?? {})].filter((it) => typeof it === 'string')
  const number = LABEL.exec(texts.join())?.[1]
  return number === undefined ? undefined : failures[Number(number)]?.()
}
