import { requireFunction, type AnyFunction } from '../ir/attachment.js'

// On the global object, because one program can load both the ESM and the CommonJS build.
const TWINS = Symbol.for('prisma-expressionify.twins')
const holder = globalThis as { [TWINS]?: WeakMap<AnyFunction, AnyFunction> }

export function twinOf(fn: AnyFunction): AnyFunction | undefined {
  return holder[TWINS]?.get(fn)
}

/**
 * Gives a function that you cannot tag a twin, which queries use wherever the row reaches it.
 * The twin must give the same results. Returns `fn`.
 *
 * @example
 * import { isAfter } from 'date-fns'
 * translate(isAfter, (date: Date, other: Date) => date > other)
 * await db.user.findMany({ where: (u) => isAfter(u.createdAt, launch) })
 */
export function translate<Fn extends AnyFunction>(fn: Fn, twin: AnyFunction): Fn {
  requireFunction('translate', fn)
  requireFunction('translate', twin)
  ;(holder[TWINS] ??= new WeakMap()).set(fn, twin)
  return fn
}
