// Which form a count or a sum takes. All forms give the same rows.
//
//     per row   (SELECT COUNT(*) FROM Post WHERE authorId = User.id) > 3
//     set       User.id IN (SELECT authorId FROM Post GROUP BY authorId HAVING COUNT(*) > 3)
//     look-up   COALESCE((SELECT n FROM (… GROUP BY authorId) WHERE authorId = User.id), 0)
//
// The first reads only the children that it needs if their key has an index, and otherwise the whole
// table for each parent. The others read the table once, however few parents there are.

import type { Column } from '../../../ir/filter.js'
import { rowsReadBy, type Total, type TotalsTest } from '../../../ir/filters/totals.js'
import { missingIndex } from '../../../schema/indexes.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { ownerOf } from '../../../schema/relations.js'
import { ownKeyNames, relationOf } from '../tables/children.js'
import type { Context } from '../template/context.js'
import { UNKNOWN_SCOPE, type Scope } from '../../../ir/filters/scope.js'
import { mayRound } from '../types/number/sum.js'
import { thresholdOf } from './literals.js'

export function scopeOf({ scope, rows }: Context, list: Column): Scope {
  return scope.alias === rows[list.row.id] ? scope : UNKNOWN_SCOPE
}

export const isIndexed = (list: Column): boolean => !missingIndex(ownerOf(list), relationOf(list))

/** Whether a subquery for each row would read a whole table many times. */
export function isQuadratic(context: Context, list: Column): boolean {
  return !context.savesNesting && !isIndexed(list) && scopeOf(context, list).reach !== 'one'
}

/**
 * Whether to read all children as if their key had no index. MariaDB would group them in the
 * index's order, and fetch each row on its own for any column that the index lacks.
 */
export function skipsIndex(context: Context, total: Total): boolean {
  const { list, row } = total
  if (context.dialect !== 'mysql' || context.savesNesting) return false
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
  const { dialect } = context
  const { list, totals, filter } = test
  const { reach, required } = scopeOf(context, list)
  if (!totals.every(canGroup)) return false
  // MariaDB loses rows when what it looks for in a set is itself a subquery.
  if (dialect === 'mysql' && (list.fields.length > 1 || hasLongKey(list))) return false
  if (isQuadratic(context, list)) {
    // Where PostgreSQL cannot join a set, it keeps it only if it fits in work_mem.
    return dialect !== 'postgresql' || required === filter || !hasTextualKey(list)
  }
  if (totals.some((total) => skipsIndex(context, total))) return true
  if (totals.some(mayRound)) return dialect === 'postgresql' && reach === 'all'
  const stopsEarly = list.fields.length === 1 && thresholdOf(test) !== undefined
  if (reach === 'all') return !(dialect === 'sqlite' && stopsEarly)
  // PostgreSQL plans this one in both ways, and chooses by its statistics.
  return reach === 'some' && dialect === 'postgresql' && !stopsEarly
}

export function prefersLookUp(context: Context, total: Total): boolean {
  const readsOnce = isQuadratic(context, total.list) || skipsIndex(context, total)
  return readsOnce && canLookUp(context, total)
}

/** With an index, PostgreSQL gains by a look-up only where the index alone has no answer. */
export function triesLookUp(context: Context, total: Total): boolean {
  const isWhole = context.dialect === 'postgresql' && scopeOf(context, total.list).reach === 'all'
  return isWhole && rowsReadBy(total).has(total.row.id) && canLookUp(context, total)
}

function canLookUp({ dialect }: Context, total: Total): boolean {
  return canGroup(total) && (dialect !== 'postgresql' || hasTextualKey(total.list))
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
