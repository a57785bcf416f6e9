import { charge, chargeFor } from '../ir/budget.js'
import type { Condition, Term, TermOf } from '../ir/condition.js'
import { tooComplex } from '../ir/filters/logic.js'
import { boundPredicate } from '../normalize/terms/truthiness.js'
import { SPREADS } from '../normalize/types/list/spread.js'

const MAX_PATHS = 10_000

/** Terms that hand on the value of one of their parts. */
const HANDS_ON = new Set<Term['kind']>(['choice', 'after', 'logical'])
const MAY_BE_FIELD = new Set<Term['kind']>(['variable', 'get', 'iterate', ...HANDS_ON])

/** Whether a term goes through all the items of a list, as `[...list]` does. */
export function isSpread(term: Term): term is TermOf<'builtin'> & { name: 'new Set' } {
  return term.kind === 'builtin' && term.name in SPREADS && term.args.length > 0
}

/** The fields that each term can be, as paths such as 'posts.*.title'. The root is ''. */
export function fieldPathFinder({ row }: Condition, terms: Set<Term>): (term: Term) => string[] {
  const bindings = new Map<Term, TermOf<'iterate'>[]>()
  for (const term of terms)
    if (term.kind === 'iterate' && !bindings.get(term.item)?.push(term))
      bindings.set(term.item, [term])
  const known = new Map<Term, string[]>([[row, ['']]])
  const below = (term: Term, key: string): string[] =>
    pathsOf(term).map((path) => {
      const longer = path ? `${path}.${key}` : key
      chargeFor(longer)
      return longer
    })

  function itemsOf(list: Term): string[] {
    charge(1)
    if (isSpread(list)) return itemsOf(list.args[0]!)
    if (list.kind !== 'iterate') return below(list, '*')
    if (list.name === 'filter' || list.name === 'toSorted') return itemsOf(list.of)
    if (list.name === 'map') return pathsOf(list.body)
    return list.name === 'flatMap' ? itemsOf(list.body) : []
  }

  function own(term: Term): string[] {
    if (term.kind === 'get')
      return /^\d+$/.test(term.name) ? itemsOf(term.of) : below(term.of, term.name)
    if (term.kind === 'iterate') return term.name === 'find' ? itemsOf(term.of) : []
    return (bindings.get(term) ?? []).flatMap((binding) => {
      const subject = boundPredicate(binding)
      return subject ? pathsOf(subject) : itemsOf(binding.of)
    })
  }

  function pathsOf(root: Term): string[] {
    if (!MAY_BE_FIELD.has(root.kind)) return []
    let paths = known.get(root)
    if (paths) {
      charge(paths.length / 4)
      return paths
    }
    // A stored rule that is applied to its own result would otherwise lead back here.
    known.set(root, [])
    const sources = new Set([root])
    for (const term of sources) {
      charge(0.5)
      if (term.kind === 'choice') sources.add(term.yes).add(term.no)
      else if (term.kind === 'after') sources.add(term.value)
      else if (term.kind === 'logical')
        sources.add(term.right).add(term.operator === '&&' ? term.right : term.left)
    }
    const found = [...sources].flatMap((term) =>
      term === root ? own(term) : HANDS_ON.has(term.kind) ? [] : pathsOf(term),
    )
    paths = [...new Set(found)]
    if (paths.length > MAX_PATHS) throw tooComplex(root.origin)
    known.set(root, paths)
    return paths
  }
  return pathsOf
}
