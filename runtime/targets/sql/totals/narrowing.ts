import type { Column } from '../../../ir/filter.js'
import { parentKeys, tuple } from '../tables/children.js'
import { columnOf, tableOf } from '../tables/rows.js'
import { bind, newAlias, type Context } from '../template/context.js'
import { OPERATORS } from '../template/operators.js'
import type { Narrowing } from '../../../ir/filters/scope.js'
import { exactValue } from '../types/number/exact.js'
import { scopeOf } from './forms.js'

/** Writes some SQL that reads a row from a second copy of its table, and gives that copy's name too. */
export function withCopy<Result>(
  context: Context,
  { row }: Column,
  write: (table: string, alias: string) => Result,
): Result {
  const [outer, alias] = [context.rows[row.id]!, newAlias(context)]
  context.rows[row.id] = alias
  const result = write(`${tableOf(context, row.model!)} AS ${alias}`, alias)
  context.rows[row.id] = outer
  return result
}

/** Keeps the children of the parents that the rest of the statement keeps, so that fewer are grouped. */
export function ofKeptParents(context: Context, list: Column, keys: readonly string[]): string[] {
  const { narrowing } = scopeOf(context, list)
  if (narrowing.length === 0) return []
  return withCopy(context, list, (table, alias) => {
    const tests = narrowing.map((test) => narrowingTest(context, alias, test)).join(' AND ')
    const kept = `SELECT ${parentKeys(context, list).join(', ')} FROM ${table} WHERE ${tests}`
    const isKept = `${tuple(keys)} IN (${kept})`
    // As a join, MariaDB would compare each child with each of these parents.
    return [context.dialect === 'mysql' ? `(${isKept}) IS TRUE` : isKept]
  })
}

function narrowingTest(context: Context, alias: string, test: Narrowing): string {
  const { field, operator, values } = test
  const items = values.map((value) =>
    typeof value === 'string' ? bind(context, value) : exactValue(context, String(value)),
  )
  const sign = operator === 'in' ? 'IN' : OPERATORS[operator]
  return `${columnOf(context, alias, field)} ${sign} (${items.join(', ')})`
}
