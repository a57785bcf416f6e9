// Which form a count or a sum takes. All forms give the same rows.
//
//     per row   (SELECT COUNT(*) FROM Post WHERE authorId = User.id) > 3
//     set       User.id IN (SELECT authorId FROM Post GROUP BY authorId HAVING COUNT(*) > 3)
//     look-up   COALESCE((SELECT n FROM (… GROUP BY authorId) WHERE authorId = User.id), 0)
//
// The first reads only the children that it needs if their key has an index, and otherwise the whole
// table for each parent. The others read the table once, however few parents there are.

import type { Column } from '../../../ir/filter.js'
import { UNKNOWN_SCOPE, type Scope } from '../../../ir/filters/scope.js'
import { rowsReadBy, type Total, type TotalsTest } from '../../../ir/filters/totals.js'
import { missingIndex } from '../../../schema/indexes.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { addsExactly } from '../../../schema/ranges.js'
import { ownerOf } from '../../../schema/relations.js'
import { OWN_ROW, type Context } from '../context.js'
import { ownKeyNames, relationOf } from '../tables/children.js'
import { thresholdOf } from './literals.js'

/** What is known of the statement holds for the lists of its own row, and not inside a subquery. */
export const scopeOf = ({ scope, rows }: Context, list: Column): Scope =>
  rows[list.row.id] === OWN_ROW ? scope : UNKNOWN_SCOPE

/** Whether a total depends on the order in which its terms are added. */
export function mayRound(total: Total): boolean {
  if (total.kind === 'exists' || total.summary || total.order) return false
  return total.value !== undefined && total.type === 'number' && !addsExactly(total.value)
}

/** Whether the database's own SUM would differ from JavaScript's, so that terms are added in turn. */
export const addsInTurn = ({ dialect }: Context, total: Total): boolean =>
  !!dialect.sumInTurn && mayRound(total)

export const isIndexed = (list: Column): boolean => !missingIndex(ownerOf(list), relationOf(list))

/** Whether a subquery for each row would read a whole table many times. */
export function isQuadratic(context: Context, list: Column): boolean {
  return !context.savesNesting && !isIndexed(list) && scopeOf(context, list).reach !== 'one'
}

/** Whether to read all children as if their key had no index, because it lacks columns that are read. */
export function skipsIndex(context: Context, total: Total): boolean {
  const { list, row } = total
  if (!context.dialect.withoutIndex || context.savesNesting) return false
  const { link, target } = relationOf(list)
  const isTable = link.kind === 'keys' && target.kind === 'model' && !hasLongKey(list)
  const isWhole = isIndexed(list) && scopeOf(context, list).reach === 'all'
  return isTable && isWhole && rowsReadBy(total).has(row.id)
}

/** Whether a total can be worked out for all parents at once, to the same value. */
export function canGroup(total: Total): boolean {
  const { list, row } = total
  const { link } = relationOf(list)
  const outer = [...rowsReadBy(total)].filter((id) => id !== row.id)
  // A join may change the order in which fractions are added.
  if (mayRound(total)) return outer.length === 0 && link.kind === 'keys'
  return outer.every((id) => id === list.row.id && list.fields.length === 1)
}

export function prefersSet(context: Context, test: TotalsTest): boolean {
  const { list, totals, filter } = test
  if (!totals.every(canGroup)) return false
  const { reach, required } = scopeOf(context, list)
  const isOwn = list.fields.length === 1
  return context.dialect.prefersSet({
    reach,
    isQuadratic: isQuadratic(context, list),
    skipsIndex: totals.some((total) => skipsIndex(context, total)),
    mayRound: totals.some(mayRound),
    stopsEarly: isOwn && thresholdOf(filter) !== undefined,
    isRequired: required === filter,
    key: { isOwn, isTextual: hasTextualKey(list), isLong: hasLongKey(list) },
  })
}

export function prefersLookUp(context: Context, total: Total): boolean {
  const readsOnce = isQuadratic(context, total.list) || skipsIndex(context, total)
  return readsOnce && canLookUp(context, total)
}

/** A look-up by text beats an index for a whole table, unless the index alone has the answer. */
export function triesLookUp(context: Context, total: Total): boolean {
  const isWhole = !!context.dialect.looksUpByText && scopeOf(context, total.list).reach === 'all'
  return isWhole && rowsReadBy(total).has(total.row.id) && canLookUp(context, total)
}

function canLookUp({ dialect }: Context, total: Total): boolean {
  return canGroup(total) && (!dialect.looksUpByText || hasTextualKey(total.list))
}

function keyColumns(list: Column): Column[] {
  const { fields } = ownerOf(list)
  return ownKeyNames(list).flatMap((name) => {
    const field = fields.get(name)
    return field ? { ...list, fields: [field] } : []
  })
}

/** Whether two keys are equal exactly when they are written alike. */
function hasTextualKey(list: Column): boolean {
  return keyColumns(list).every((column) => {
    const field = column.fields[0]!
    if (field.kind !== 'scalar') return true
    const { quirk = 'identifier' } = nativeTypeOfColumn(column)
    return /^(Int|BigInt|String)$/.test(field.type) && quirk === 'identifier'
  })
}

/** MariaDB cannot index a set of long texts, and would group the table again for each row. */
function hasLongKey(list: Column): boolean {
  return keyColumns(list).some(
    ({ fields: [field] }) => field?.kind === 'scalar' && Number(field.native?.args[0]) > 255,
  )
}
