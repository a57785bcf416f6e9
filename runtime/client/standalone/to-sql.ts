import { translationOf } from '../../cache/cache.js'
import type { Model } from '../../ir/model.js'
import { renderFilter, type SqlCondition, type SqlOptions } from '../../targets/sql/sql.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import { sourceOf } from './source.js'
import type { AnyDelegate } from './to-where.js'
import type { Predicate, Row } from '../types/row.js'

/**
 * A predicate as a condition for the `WHERE` of a raw query, with captured values and the clock as
 * they are now. Do not put it under `NOT`, which loses nulls: pass `not(predicate)`.
 *
 * @example
 * const { sql, values } = toSql(db.user, (u) => u.posts.length > 3)
 * await db.$queryRawUnsafe(`SELECT id FROM "User" WHERE ${sql}`, ...values)
 */
export function toSql<Delegate extends AnyDelegate>(
  model: Delegate,
  predicate: Predicate<Row<Delegate>>,
  options?: SqlOptions,
): SqlCondition
export function toSql<Subject>(
  model: Model,
  predicate: Predicate<Subject>,
  options?: SqlOptions,
): SqlCondition
export function toSql(model: unknown, predicate: AnyFunction, options?: SqlOptions): SqlCondition {
  const source = sourceOf(model, 'toSql', options)
  const alias = checkName('alias', options?.alias)
  const namespace = checkName('namespace', options?.namespace) ?? source.namespace
  const filter = translationOf(predicate, source.model, source).filter()
  const row = { id: 0, model: source.model }
  return renderFilter(filter, row, { text: source.text, alias, namespace })
}

function checkName(option: string, name: unknown): string | undefined {
  // The subqueries' own aliases are _e1, _e2 and so on.
  if (name === undefined || (typeof name === 'string' && /^(?!_e\d+$)[^\0]+$/i.test(name))) {
    return name
  }
  throw new ExpressionifyError(
    'invalid-argument',
    `The option ${option} of toSql() is not a name that it can use.`,
    'Pass the name as plain text, without quotes. Names such as _e1 are taken.',
  )
}
