import { notTransformed, type AnyFunction } from '../../ir/attachment.js'
import { apply, inlinerOf } from './call.js'
import { truth, unary } from '../operations/operators.js'
import { logical } from '../operations/logical.js'
import { flatParts, type Composition } from '../../predicates/composition.js'
import { type Site } from '../state/expansion.js'
import { MAX_DEPTH, spend, tooDeep } from '../state/limits.js'
import { holdsRow, termOf, Unknown } from '../values/unknown.js'
import { property, reading, structure } from '../values/real.js'

type Combination = Exclude<Composition, { kind: 'condition' }>

const partsOf = reading(({ kind, parts }: Combination): readonly AnyFunction[] =>
  kind === 'not' ? parts : flatParts(kind, parts),
)

export function inlineComposed(
  site: Site,
  fn: AnyFunction,
  composition: Composition,
  row: unknown,
): unknown {
  const { expansion } = site
  const kind = structure(composition, 'kind') as Composition['kind']
  if (kind === 'condition') {
    if (!holdsRow(expansion, row)) return fn(row as never)
    // `[row].some((item) => body)` binds the condition's own variable.
    const { row: item, body } = (composition as Extract<Composition, { kind: 'condition' }>)
      .condition
    const of = { kind: 'array', items: [termOf(expansion, row)] } as const
    return new Unknown({ kind: 'iterate', name: 'some', of, item, body })
  }
  const parts = partsOf(composition as Combination)
  const count = structure(parts, 'length') as number
  if (count === 0) return kind === 'and'
  if (++expansion.depth > MAX_DEPTH) throw tooDeep(site.frame, site.origin)
  spend(site)
  const result = logical(site, kind === 'or' ? '||' : '&&', count, (index) => {
    const part = property(parts, index) as AnyFunction
    if (row instanceof Unknown && !inlinerOf(part)) throw notTransformed(part)
    return apply(site, part, undefined, [row])
  })
  expansion.depth--
  return kind === 'not' ? unary(site, '!', result) : truth(site, result)
}
