import type { OrderKey, Pick as RowPick, Scalar } from '../../ir/filter.js'
import type { RelationField } from '../../ir/model.js'
import { readsRow } from '../../ir/filters/parts.js'

/** Whether no two of the rows that pass `where` can be equal in all keys of an order. */
export function isUnique(
  { list, row, where }: Pick<RowPick, 'list' | 'row' | 'where'>,
  order: readonly OrderKey[],
): boolean {
  const { link, target } = list.fields.at(-1) as RelationField
  const settled = new Set(link.kind === 'keys' ? link.target : [])
  const settle = (value: Scalar): void => {
    const isOwn = value.kind === 'column' && value.row === row && value.fields.length === 1
    if (isOwn && !value.path) settled.add(value.fields[0]!.name)
  }
  for (const { key } of order) settle(key)
  for (const test of where.kind === 'and' ? where.parts : [where]) {
    if (test.kind !== 'compare' || test.operator !== 'eq' || test.orNull) continue
    if (!readsRow(test.right, row)) settle(test.left)
    if (!readsRow(test.left, row)) settle(test.right)
  }
  return target.uniqueKeys.some((key) => key.every((name) => settled.has(name)))
}
