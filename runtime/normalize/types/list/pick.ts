import type { Origin } from '../../../ir/error.js'
import type { Column, Filter, OrderKey, Refused, Row, Scalar } from '../../../ir/filter.js'
import { all, FALSE, refusalIn } from '../../../ir/filters/logic.js'
import { NULL, stateTest } from '../../../ir/filters/states.js'
import { either, just, known } from '../../cases/cases.js'
import type { Context } from '../../cases/context.js'
import { asOneScalar } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { Entity, Evaluation, Rank, RelatedRows } from '../../cases/operand.js'
import { dateIn } from '../../compare/same-type.js'
import { isUnique } from '../../picks/position.js'
import { simplify } from '../../simplify/simplify.js'
import { dynamicRoot } from '../json/json.js'
import { unsortable } from './sort.js'

/**
 * The first item of a list of related rows, or `undefined`. From here on its row reads like an
 * optional to-one relation. `picks/` turns those reads into subqueries once the filter is complete.
 */
export function firstItem(
  context: Context,
  rows: RelatedRows,
  origin: Origin | undefined,
  ifEmpty: Evaluation = known(undefined),
): Evaluation {
  const item = rows.newRow()
  const where = simplify(rows.keeps(item))
  if (where === FALSE) return ifEmpty
  const order: OrderKey[] = []
  for (const rank of rows.order) {
    const key = keyOf(rank, item, where, origin)
    if (key.kind === 'refused') return just(key)
    if (key.kind !== 'value') order.push({ key, descending: rank.descending })
  }
  const refused = refusalIn(where)
  if (refused) return just(refused)

  const pick = {
    list: rows.column,
    row: item.row,
    where,
    order,
    origin,
    isCountedBy: context.sql?.isCountedBy,
  }
  const row: Row = { id: ++context.rows, model: item.model, pick }
  // A column for the row itself, which is null where the list is empty.
  const presence: Column = {
    ...dynamicRoot(row.id, NULL | (NULL << 1n)),
    row,
    path: undefined,
    type: 'row',
  }
  context.picksRows = true
  const picked: Entity = { kind: 'entity', row, model: item.model, via: presence }
  return either(stateTest(presence, NULL), ifEmpty, rows.itemFor(picked))
}

/** Whether the first item is the same in whatever order the rows are loaded. */
export function hasOneFirst(rows: RelatedRows): boolean {
  if (rows.order.length > 0) return true
  const item = rows.newRow()
  return isUnique({ list: rows.column, row: item.row, where: simplify(rows.keeps(item)) }, [])
}

export function reversed(rows: RelatedRows): RelatedRows {
  return { ...rows, order: rows.order.map((rank) => ({ ...rank, descending: !rank.descending })) }
}

function keyOf(rank: Rank, item: Entity, where: Filter, origin?: Origin): Scalar | Refused {
  const cases = rank
    .valueFor(item)
    .cases.filter(({ when }) => simplify(all([where, when])) !== FALSE)
  const type = cases[0] && typeOf(cases[0].operand)
  const refused = cases.find(({ operand }) => operand.kind === 'refused')
  if (refused) return refused.operand as Refused
  if (!type || cases.some(({ operand }) => typeOf(operand) !== type)) return unsortable(origin)
  const key = asOneScalar(cases, type)
  return key.kind === 'refused' ? key : (dateIn(key) ?? key)
}
