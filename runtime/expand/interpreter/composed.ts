import { notTransformed, type AnyFunction } from '../../ir/attachment.js'
import { apply, inlinerOf } from './call.js'
import { logical, truth, unary } from '../operations/operators.js'
import { flatParts, type Recipe } from '../../predicates/composition.js'
import { MAX_DEPTH, spend, tooDeep, type Site } from '../state/expansion.js'
import { holdsRow, termOf, Unknown } from '../values/unknown.js'

export function inlineRecipe(site: Site, fn: AnyFunction, recipe: Recipe, row: unknown): unknown {
  const { run } = site
  if (recipe.kind === 'condition') {
    if (!holdsRow(run, row)) return fn(row as never)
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
