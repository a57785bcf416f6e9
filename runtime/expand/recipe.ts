import { ATTACHMENT_KEY, notTransformed, type AnyFunction } from '../ir/attachment.js'
import { apply, inlinerOf } from './call.js'
import type { Condition } from '../ir/condition.js'
import { evaluate } from './evaluate.js'
import { logical, truth, unary } from './operation.js'
import { MAX_DEPTH, spend, tooDeep, type Site } from './run.js'
import { holdsRow, termOf, Unknown } from './unknown.js'

/** How a predicate that was made at run time, and so has no tree, is put together. */
export type Recipe =
  | { readonly kind: 'and' | 'or' | 'not'; readonly parts: readonly AnyFunction[] }
  | { readonly kind: 'condition'; readonly condition: Condition }

const RECIPE = Symbol.for('prisma-expressionify.recipe')

export function recipeOf(fn: AnyFunction): Recipe | undefined {
  return (fn as { [RECIPE]?: Recipe })[RECIPE]
}

/** Whether an object was made by spreading a predicate, which copies its tree but not the function. */
export function isSpreadPredicate(object: object): boolean {
  return ATTACHMENT_KEY in object || RECIPE in object
}

export function withRecipe<Fn extends AnyFunction>(fn: Fn, recipe: Recipe): Fn {
  return Object.assign(fn, { [RECIPE]: recipe })
}

/** The parts of `and(and(a, b), c)` as one list: built in a loop, it can nest thousands deep. */
export function flatParts(kind: 'and' | 'or', parts: readonly AnyFunction[]): AnyFunction[] {
  const flat: AnyFunction[] = []
  const seen = new Set<AnyFunction>()
  const pending = [...parts].reverse()
  for (let part; (part = pending.pop());) {
    if (seen.has(part)) continue
    seen.add(part)
    const recipe = recipeOf(part)
    if (recipe?.kind !== kind) flat.push(part)
    else for (const inner of [...recipe.parts].reverse()) pending.push(inner)
  }
  return flat
}

export function inlineRecipe(site: Site, recipe: Recipe, row: unknown): unknown {
  const { run } = site
  if (recipe.kind === 'condition') {
    if (!holdsRow(run, row)) return !!evaluate(recipe.condition, row)
    // `[row].some((item) => body)` binds the condition's own variable.
    const { row: item, body } = recipe.condition
    const of = { kind: 'array', items: [termOf(run, row)] } as const
    return new Unknown({ kind: 'iterate', name: 'some', of, item, body })
  }
  const { kind } = recipe
  const parts = kind === 'not' ? recipe.parts : flatParts(kind, recipe.parts)
  if (parts.length === 0) return kind === 'and'
  if (++run.depth > MAX_DEPTH) throw tooDeep(site.frame, site.origin)
  spend(site)
  const result = logical(site, kind === 'or' ? '||' : '&&', parts.length, (index) => {
    const part = parts[index] as AnyFunction
    if (row instanceof Unknown && !inlinerOf(part)) throw notTransformed(part)
    return apply(site, part, undefined, [row])
  })
  run.depth--
  return kind === 'not' ? unary(site, '!', result) : truth(site, result)
}
