import { mergedLists } from '../../branches/contents.js'
import type { Expansion, Site } from '../../state/expansion.js'
import { noteMade, Optional, UNREADABLE } from '../../values/gaps.js'
import { choose, Gap, isFork, refuse, type Unknown } from '../../values/unknown.js'

/** Each optional item doubles the number of lists that rows can have. */
export const MAX_OPTIONAL = 8

/** A list with gaps as a choice between plain lists, for a use that depends on positions. */
export function variantsOf(site: Site, list: readonly unknown[]): unknown {
  const { expansion } = site
  const gaps = list.filter((item) => item instanceof Gap)
  if (gaps.length > MAX_OPTIONAL || !gaps.every(isAtMostOne)) return refuseUse(site, list)
  const variants = (items: readonly unknown[]): unknown => {
    const index = items.findIndex((item) => item instanceof Optional)
    if (index < 0) return noteMade(expansion, [...items])
    const { when, value } = items[index] as Optional
    const [yes, no] = [items.with(index, value), items.toSpliced(index, 1)]
    return choose(expansion, when, variants(yes), variants(no))
  }
  return variants(list)
}

function isAtMostOne(item: unknown): boolean {
  return item instanceof Optional ? isAtMostOne(item.value) : !(item instanceof Gap)
}

/** The reverse: a choice between plain lists as one list with gaps. */
export function itemsOfFork(expansion: Expansion, value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value
  if (!isFork(value)) return undefined
  const { test, yes, no } = value.fork
  const [ifYes, ifNo] = [itemsOfFork(expansion, yes), itemsOfFork(expansion, no)]
  return ifYes && ifNo && mergedLists(expansion, test, ifYes, ifNo)
}

/** The result of a use of a list or object with gaps that has no translation. */
export function refuseUse(site: Site, ...inputs: unknown[]): Unknown {
  return refuse(site, inputs, ...UNREADABLE)
}
