import { ATTACHMENT_KEY, type AnyFunction } from '../ir/attachment.js'
import type { Condition } from '../ir/condition.js'

/** How a predicate that was made at run time, and so has no tree, is put together. */
export type Composition =
  | { readonly kind: 'and' | 'or' | 'not'; readonly parts: readonly AnyFunction[] }
  | { readonly kind: 'condition'; readonly condition: Condition }

const COMPOSITION = Symbol.for('prisma-expressionify.recipe')

export function compositionOf(fn: AnyFunction): Composition | undefined {
  return (fn as { [COMPOSITION]?: Composition })[COMPOSITION]
}

/** Whether an object was made by spreading a predicate, which copies its tree but not the function. */
export function isSpreadPredicate(object: object): boolean {
  return ATTACHMENT_KEY in object || COMPOSITION in object
}

export function withComposition<Fn extends AnyFunction>(fn: Fn, composition: Composition): Fn {
  return Object.assign(fn, { [COMPOSITION]: composition })
}

/** The parts of `and(and(a, b), c)` as one list: built in a loop, it can nest thousands deep. */
export function flatParts(kind: 'and' | 'or', parts: readonly AnyFunction[]): AnyFunction[] {
  const flat: AnyFunction[] = []
  const seen = new Set<AnyFunction>()
  const pending = [...parts].reverse()
  for (let part; (part = pending.pop());) {
    if (seen.has(part)) continue
    seen.add(part)
    const composition = compositionOf(part)
    if (composition?.kind !== kind) flat.push(part)
    else for (const inner of [...composition.parts].reverse()) pending.push(inner)
  }
  return flat
}
