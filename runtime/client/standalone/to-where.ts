import { translationOf } from '../../cache/cache.js'
import type { Model } from '../../ir/model.js'
import type { Target, TextMode, Where } from '../../targets/prisma/target.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { sourceOf } from './source.js'
import type { Predicate, Row, TypesOf } from '../types/row.js'

/** A model of a Prisma client, such as `db.user`. */
export interface AnyDelegate {
  findMany: unknown
}

/** Prisma's `where` type for a delegate. */
export type WhereOf<Delegate> =
  TypesOf<Delegate> extends { operations: { findMany: { args: { where?: infer Input } } } }
    ? Input
    : Where

export interface WhereOptions {
  /** By default the setting of the client's extension, or else 'collation'. */
  readonly text?: TextMode | undefined
}

/**
 * The plain Prisma `where` object for a predicate, with captured values and the clock as they are
 * now. Do not put it under `NOT`, `every` or `isNot`, which lose nulls: pass `not(predicate)`.
 *
 * @example
 * const where = toWhere(db.user, (u) => u.age !== null && u.age >= 18) // { age: { gte: 18 } }
 */
export function toWhere<Delegate extends AnyDelegate>(
  model: Delegate,
  predicate: Predicate<Row<Delegate>>,
  options?: WhereOptions,
): WhereOf<Delegate>
export function toWhere<Subject = Record<string, unknown>>(
  model: Model,
  predicate: Predicate<Subject>,
  options?: WhereOptions,
): Record<string, unknown>
export function toWhere(model: unknown, predicate: AnyFunction, options?: WhereOptions): Where {
  const source = sourceOf(model, 'toWhere', options)
  const target: Target = { model: source.model, text: source.text, reference: source.reference }
  return translationOf(predicate, source.model, source).where(target) ?? {}
}
