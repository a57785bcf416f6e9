import { attachmentOf, type AnyFunction } from '../../../ir/attachment.js'
import type { Term, Variable } from '../../../ir/condition.js'
import { after, FALSE, UNDEFINED } from '../../../ir/conditions/terms.js'
import { bothSides, distribute, ifElse, perItem } from '../../branches/branch.js'
import { deferError } from '../../branches/defer.js'
import { settled } from '../../branches/reach.js'
import type { Site } from '../../state/expansion.js'
import { noteMade, Optional, placed, Repeated, UNORDERED, unreadable } from '../../values/gaps.js'
import { BOOLEAN } from '../../values/possible.js'
import { evaluated, Gap, isClosure, termOf, Unknown } from '../../values/unknown.js'
import { logical } from '../logical.js'
import { store } from '../members.js'
import { binary, truth, unary } from '../operators.js'
import { refuseUse, variantsOf } from './list-variants.js'

type Visit = (item: unknown) => unknown

const READS_POSITIONS = /^(at|slice|join|find|findIndex|indexOf)$/

/** Runs a method of a list with gaps. */
export function callWithGaps(site: Site, list: unknown[], name: string, args: unknown[]): unknown {
  const { expansion, origin } = site
  const { apply } = expansion
  const [first, second] = args
  // An item's index depends on the row, so a callback may not read it.
  const others = takesIndex(first) ? [new Gap(UNDEFINED, () => unreadable(origin)), list] : []
  const visit: Visit = (item) => apply(site, first, second, [item, ...others])
  const replaced = (replace: (item: unknown) => unknown[]): unknown[] =>
    noteMade(expansion, replaceItems(site, list, replace))
  switch (name) {
    case 'some':
      return some(site, list, visit)
    case 'every': {
      const fails: Visit = (item) => unary(site, '!', visit(item))
      return unary(site, '!', some(site, list, fails))
    }
    case 'includes':
      if (args.length !== 1 || Number.isNaN(first)) break
      evaluated(expansion, first)
      return some(site, list, (item) => binary(site, '===', item, first))
    case 'map':
      return replaced((item) => [store(site, visit(item))])
    case 'filter':
      return replaced((item) => itemIf(site, visit(item), item))
    case 'forEach':
      return void replaced((item) => [evaluated(expansion, visit(item))])
    case 'reduce': {
      if (args.length !== 2) break
      const step = (total: unknown, item: unknown): unknown => {
        if (!(item instanceof Gap)) return apply(site, first, undefined, [total, item, ...others])
        if (!(item instanceof Optional)) return refuseUse(site, list, ...args)
        const taken = (): unknown => step(total, item.value)
        return ifElse(expansion, new Unknown(item.when), taken, () => total)
      }
      return list.reduce(step, second)
    }
  }
  if (!READS_POSITIONS.test(name)) return refuseUse(site, list, ...args)
  const method = list[name as 'at']
  return distribute(site, variantsOf(site, list), (variant) =>
    variant instanceof Unknown
      ? refuseUse(site, list, ...args)
      : apply(site, method, variant, args),
  )
}

/** An item of the result of `filter`, given the result of its test. */
export function itemIf({ expansion }: Site, test: unknown, item: unknown): unknown[] {
  const passes = evaluated(expansion, settled(expansion, test))
  if (!(passes instanceof Unknown)) return passes ? [item] : []
  return [placed(expansion, new Optional(expansion, passes.term, item))]
}

/** An untagged function may be given only what it declares, since the index depends on the row. */
function takesIndex(callback: unknown): boolean {
  if (typeof callback !== 'function') return false
  return isClosure(callback) || callback.length > 1 || !!attachmentOf(callback as AnyFunction)
}

function some(site: Site, items: readonly unknown[], visit: Visit): unknown {
  const passes = (item: unknown): unknown => {
    if (item === UNORDERED) return false
    if (item instanceof Optional) {
      return logical(site, '&&', 2, (i) => (i ? passes(item.value) : new Unknown(item.when)))
    }
    if (!(item instanceof Repeated)) return item instanceof Gap ? refuseUse(site, []) : visit(item)
    const [result, steps] = eachTurn(site, item, () => some(site, item.items, visit))
    return anyTurn(item, after(steps, termOf(site.expansion, result)))
  }
  if (items.length === 0) return false
  const found = logical(site, '||', items.length, (index) => passes(items[index]))
  return truth(site, found)
}

/** Puts some items in the place of each one that a row has. */
function replaceItems(
  site: Site,
  items: readonly unknown[],
  replace: (item: unknown) => unknown[],
): unknown[] {
  const { expansion } = site
  const within = (inner: readonly unknown[]) => (): unknown[] => {
    const result = deferError(expansion, () => replaceItems(site, inner, replace))
    return Array.isArray(result) ? result : []
  }
  return items.flatMap((item): unknown[] => {
    if (item instanceof Optional) {
      const [results] = bothSides(expansion, item.when, within([item.value]), () => [])
      return results.map((result) => new Optional(expansion, item.when, result))
    }
    if (item instanceof Repeated) {
      const [results, steps] = eachTurn(site, item, within(item.items))
      if (steps) evaluated(expansion, anyTurn(item, after(steps, FALSE)))
      return [new Repeated(expansion, item.of, item.item, results as unknown[])]
    }
    if (!(item instanceof Gap)) return replace(item)
    if (item !== UNORDERED) evaluated(expansion, refuseUse(site, []))
    return [item]
  })
}

/** The loops whose items a callback is looking at. It cannot go through the same items again. */
const openLoops = new WeakSet<Variable>()

function eachTurn(site: Site, { item }: Repeated, action: () => unknown): [unknown, Term[]?] {
  const { expansion, origin } = site
  if (openLoops.has(item)) throw unreadable(origin)
  openLoops.add(item)
  const [result, { steps, writes }] = perItem(expansion, () => deferError(expansion, action))
  openLoops.delete(item)
  if (writes) throw unreadable(origin)
  return [result, steps]
}

function anyTurn({ of, item }: Repeated, body: Term): Unknown {
  return new Unknown({ kind: 'iterate', name: 'some', of, item, body }, BOOLEAN)
}
