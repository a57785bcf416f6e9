import { requireFunction, type AnyFunction } from '../ir/attachment.js'
import type { Joined, Predicate } from './predicate.js'
import { flatParts, withComposition } from './composition.js'

type Test<Row> = (row: Row) => unknown

function combine<Row>(kind: 'and' | 'or', parts: readonly Test<Row>[]): (row: Row) => boolean {
  for (const part of parts) requireFunction(kind, part)
  let flat: Test<Row>[] | undefined
  const predicate = (row: Row): boolean => {
    flat ??= flatParts(kind, parts) as Test<Row>[]
    return kind === 'and' ? flat.every((part) => part(row)) : flat.some((part) => part(row))
  }
  return withComposition(predicate, { kind, parts })
}

/**
 * A predicate that holds where all of its parts do. With no parts it always holds.
 *
 * @example
 * await db.user.findMany({ where: and(isOver18, isActive) })
 */
export function and<Row>(...predicates: Predicate<NoInfer<Row>>[]): (row: Row) => boolean
export function and<Row>(...predicates: Predicate<Row>[]): (row: Row) => boolean
export function and<Parts extends Predicate<never>[]>(...predicates: Parts): Joined<Parts>
export function and<Row>(...predicates: Test<Row>[]): (row: Row) => boolean {
  return combine('and', predicates)
}

/**
 * A predicate that holds where any of its parts does. With no parts it never holds.
 *
 * @example
 * await db.post.findMany({ where: or(...words.map(mentions)) })
 */
export function or<Row>(...predicates: Predicate<NoInfer<Row>>[]): (row: Row) => boolean
export function or<Row>(...predicates: Predicate<Row>[]): (row: Row) => boolean
export function or<Parts extends Predicate<never>[]>(...predicates: Parts): Joined<Parts>
export function or<Row>(...predicates: Test<Row>[]): (row: Row) => boolean {
  return combine('or', predicates)
}

/**
 * A predicate that holds where the given one is false.
 *
 * @example
 * await db.user.findMany({ where: not(isOver18) })
 */
export function not<Row>(predicate: Predicate<Row>): (row: Row) => boolean {
  requireFunction('not', predicate)
  return withComposition((row: Row): boolean => !predicate(row), {
    kind: 'not',
    parts: [predicate],
  })
}

/**
 * Marks an inline function, as the `@expressionify` tag does for a declaration. Returns `fn`.
 *
 * @example
 * const isAdmin = expr((user: User) => user.role === 'ADMIN')
 */
export function expr<Fn extends AnyFunction>(fn: Fn): Fn {
  requireFunction('expr', fn)
  return fn
}
