import { charge } from '../budget.js'
import type { Filter, Pick, Row, Scalar } from '../filter.js'
import { tooComplex } from './logic.js'

export type Part = Filter | Scalar

/** How many parts a filter may have once shared ones are written out, and how deep it may nest. */
export const MAX_PARTS = 400_000
const MAX_NESTING = 700

export function partsOf(part: Part): readonly Part[] {
  switch (part.kind) {
    case 'constant':
    case 'value':
    case 'refused':
    case 'column':
      return []
    case 'and':
    case 'or':
      return part.parts
    case 'null':
    case 'type':
      return [part.column]
    case 'in':
      return [part.left]
    case 'compare':
    case 'text':
      return [part.left, part.right]
    case 'exists':
      return [part.list, part.where]
    case 'aggregate':
      if (!part.value) return [part.list, part.where]
      return [part.list, part.where, part.value, ...(part.order ?? []).map(({ key }) => key)]
    case 'computed':
      return part.args
    case 'cases':
      return [...part.arms.flatMap(({ when, value }) => [when, value]), part.otherwise]
  }
}

export function partsOfPick({ list, where, order }: Pick): Part[] {
  return [list, where, ...order.map(({ key }) => key)]
}

/** Whether a part depends on a row. A refusal may depend on any. */
export function readsRow(part: Part, row: Row): boolean {
  charge(0.5)
  const reads = (inner: Part): boolean => readsRow(inner, row)
  if (part.kind !== 'column') return part.kind === 'refused' || partsOf(part).some(reads)
  return part.row === row || (!!part.row.pick && partsOfPick(part.row.pick).some(reads))
}

/** Parts are shared, so a small graph can stand for more text than any database takes. */
export function checkSize(root: Part): void {
  const sizes = new Map<Part, number>()
  const sizeOf = (part: Part, depth: number): number => {
    if (part.kind === 'column' || part.kind === 'value') return 0
    let size = sizes.get(part)
    if (size) return size
    if (depth > MAX_NESTING) throw tooComplex()
    charge(2)
    size = 1
    for (const inner of partsOf(part)) size += sizeOf(inner, depth + 1)
    if (size > MAX_PARTS) throw tooComplex()
    if (size > 1) sizes.set(part, size)
    return size
  }
  sizeOf(root, 0)
}
