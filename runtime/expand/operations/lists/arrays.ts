import type { Term } from '../../../ir/condition.js'
import { not, valueTerm } from '../../../ir/conditions/terms.js'
import { enterBranch, ifElse, leaveBranch, merge, NO_EFFECTS } from '../../branches/branch.js'
import { deferError, Failure } from '../../branches/defer.js'
import { settled } from '../../branches/reach.js'
import type { Site } from '../../state/expansion.js'
import { hasGaps, noteMade } from '../../values/gaps.js'
import { mutationError, noteCreated } from '../../values/mutation.js'
import { copyOfList, hasProperty, property, structure } from '../../values/real.js'
import { choose, evaluated, Gap, holdsRow, Unknown } from '../../values/unknown.js'
import { logical } from '../logical.js'
import { getMember, prepareChange, store } from '../members.js'
import { binary, nullishTest, text, truth } from '../operators.js'
import { callWithGaps, itemIf } from './gap-methods.js'
import { itemsOfFork, MAX_OPTIONAL, variantsOf } from './list-variants.js'

/** The result of a built-in function that has no meaning with these arguments. */
export const UNHANDLED = Symbol('unhandled')

/** Runs a method of a plain array whose items, argument or callback may depend on the row. */
export function callOnArray(site: Site, list: unknown[], name: string, args: unknown[]): unknown {
  const { expansion, origin } = site
  const { apply } = expansion
  const [first, second] = args
  const visit = (index: number): unknown =>
    apply(site, first, second, [property(list, index), index, list])
  const unroll = (operator: '&&' | '||', count: number, at: (index: number) => unknown): unknown =>
    count === 0 ? operator === '&&' : truth(site, logical(site, operator, count, at))

  if (hasGaps(expansion, list) && name !== 'push' && name !== 'concat') {
    return callWithGaps(site, list, name, args)
  }
  switch (name) {
    case 'some':
    case 'every': {
      const isEvery = name === 'every'
      const at = (index: number): unknown => (hasProperty(list, index) ? visit(index) : isEvery)
      return unroll(isEvery ? '&&' : '||', structure(list, 'length') as number, at)
    }
    case 'includes':
    case 'indexOf':
      if (args.length !== 1) return UNHANDLED
      if (first instanceof Unknown && !holdsRow(expansion, list)) {
        const values = copyOfList(list)
        const of = valueTerm(values)
        return name === 'includes'
          ? new Unknown({ kind: 'among', of: first.term, values, origin })
          : new Unknown({ kind: 'method', of, name, args: [first.term], origin })
      }
      if (name === 'indexOf' || Number.isNaN(first)) return UNHANDLED
      evaluated(expansion, first)
      return unroll('||', list.length, (i) => binary(site, '===', list[i], first))
    case 'find':
      return find(site, list.length, visit, (index) => list[index], undefined)
    case 'findIndex':
      return find(site, list.length, visit, (index) => index, -1)
    case 'filter':
      return filter(site, list, visit)
    case 'map': {
      const results = list.map((_, index) => store(site, visit(index)))
      return noteMade(expansion, results)
    }
    case 'forEach':
      return list.forEach((_, index) => evaluated(expansion, visit(index)))
    case 'concat': {
      // Only the schema can tell whether any other value from the row is a list.
      const parts = args.map((arg) => (arg instanceof Unknown ? itemsOfFork(expansion, arg) : arg))
      if (parts.some((part, index) => part === undefined && args[index] !== undefined))
        return UNHANDLED
      for (const arg of args) evaluated(expansion, arg)
      return noteMade(expansion, list.concat(...parts))
    }
    case 'reduce': {
      const step = (...values: unknown[]): unknown => apply(site, first, undefined, values)
      return args.length > 1 ? list.reduce(step, second) : list.reduce(step)
    }
    case 'push':
      push(site, list, args)
      return getMember(site, list, 'length')
    case 'at':
    case 'slice':
      if (args.some((arg) => arg instanceof Unknown)) return UNHANDLED
      return noteCreated(expansion, list[name as 'slice'](first as number, second as number))
    case 'join': {
      const piece = (item: unknown): unknown => {
        if (!(item instanceof Unknown)) return `${item ?? ''}`
        const asText = (): unknown => text(site, item)
        return ifElse(expansion, nullishTest(item), () => '', asText)
      }
      const separator = first === undefined ? ',' : text(site, first)
      const add = (sum: unknown, next: unknown): unknown =>
        binary(site, '+', binary(site, '+', sum, separator), next)
      return list.length ? Array.from(list, piece).reduce(add) : ''
    }
    default:
      return UNHANDLED
  }
}

export function push(site: Site, list: unknown[], items: unknown[]): void {
  const { expansion } = site
  const fromRow = items.find((item) => holdsRow(expansion, item))
  // Other code may hold the list, and would take a gap for an item.
  if (!expansion.made?.has(list) && items.some((item) => item instanceof Gap)) {
    throw mutationError(site)
  }
  prepareChange(site, list, fromRow, true)
  list.push(...items.map((item) => store(site, item)))
}

function find(
  { expansion }: Site,
  count: number,
  test: (index: number) => unknown,
  resultAt: (index: number) => unknown,
  none: unknown,
): unknown {
  const candidates: [test: Term, result: unknown][] = []
  let last = none
  for (let index = 0; index < count; index++) {
    const check = (): unknown => settled(expansion, test(index))
    const found = candidates.length > 0 ? deferError(expansion, check) : check()
    if (found instanceof Failure) break
    if (found instanceof Unknown) {
      candidates.push([found.term, resultAt(index)])
      enterBranch(expansion, not(found.term))
    } else if (found) {
      last = resultAt(index)
      break
    }
  }
  return candidates.reduceRight((otherwise, [found, result]) => {
    merge(expansion, found, NO_EFFECTS, leaveBranch(expansion))
    return choose(expansion, found, result, otherwise, true)
  }, last)
}

function filter(site: Site, list: unknown[], test: (index: number) => unknown): unknown {
  const passing = list.flatMap((item, index) => itemIf(site, test(index), item))
  const open = passing.filter((item) => item instanceof Gap)
  // A choice between plain lists allows more uses than a list with gaps, while it is small.
  return open.length > MAX_OPTIONAL ? noteMade(site.expansion, passing) : variantsOf(site, passing)
}
