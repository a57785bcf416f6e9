import { groupTotals, totalsTestOf } from '../../../ir/filters/totals.js'
import type { Column, Exists, Filter, Scalar, Test } from '../../../ir/filter.js'
import { stored } from '../tables/columns.js'
import { related } from '../tables/rows.js'
import { select } from '../tables/source.js'
import { ALWAYS, limited, NEVER, type Context } from '../template/context.js'
import { jsonHasType } from '../types/json/values.js'
import { between } from './between.js'
import { compare } from './compare.js'
import { matching } from './items.js'
import { membership } from './membership.js'
import { scalar } from './scalar.js'
import { search } from './text-tests.js'
import { existsAsSet, totalsTest } from './totals-test.js'

/** SQLite nests a run of one operator, and allows a depth of 1,000. */
const MAX_RUN = 50
/** SQLite's parser has room for about 30 levels of AND within OR. */
const MAX_HEIGHT = 6

/** SQL that is true where the filter holds, and false or NULL elsewhere. Safe beside AND and OR. */
export function condition(context: Context, filter: Filter): string {
  const ofTotals = !context.totals && !context.savesNesting && totalsTestOf(filter)
  return ofTotals ? totalsTest(context, ofTotals) : piecewise(context, filter)
}

/** `condition`, without looking whether the filter as a whole tests one relation's totals. */
export function piecewise(context: Context, filter: Filter): string {
  switch (filter.kind) {
    case 'constant':
      return filter.value ? ALWAYS : NEVER
    case 'and':
    case 'or': {
      const parts = context.totals || context.savesNesting ? filter.parts : groupTotals(filter)
      return junction(context, filter.kind === 'and' ? ' AND ' : ' OR ', [...new Set(parts)])
    }
    case 'null':
      return nullTest(context, filter.column, filter.negated)
    case 'type':
      return jsonHasType(context, stored(context, filter.column), filter.column, filter.types)
    case 'exists':
      return exists(context, filter)
    case 'refused':
      throw filter.error()
    default:
      return test(context, filter)
  }
}

function exists(context: Context, filter: Exists): string {
  const count = context.totals?.get(filter)
  if (count) return `${count} ${filter.negated ? '=' : '>'} 0`
  if (context.dialect === 'mysql' && filter.list.path) {
    // MySQL would turn an EXISTS into a join, in which the array is not read from the outer row.
    const first = select('1', matching(context, filter), ' LIMIT 1')
    return `${first} IS ${filter.negated ? '' : 'NOT '}NULL`
  }
  return (
    existsAsSet(context, filter) ??
    `${filter.negated ? 'NOT ' : ''}EXISTS ${select('1', matching(context, filter))}`
  )
}

function junction(context: Context, operator: string, parts: readonly Filter[]): string {
  const size = parts.length > MAX_RUN ? Math.ceil(parts.length / MAX_RUN) : 1
  let sql = ''
  for (let at = 0; at < parts.length; at += size) {
    const pair = size === 1 && operator === ' AND ' && between(context, parts[at]!, parts[at + 1])
    const part =
      pair ||
      (size === 1
        ? nested(context, parts[at]!)
        : junction(context, operator, parts.slice(at, at + size)))
    sql = at === 0 ? part : limited(context, sql + operator + part)
    if (pair) at++
  }
  return `(${sql})`
}

/** A long chain of early returns nests deeply, and is written as one flat CASE. */
function nested(context: Context, filter: Filter): string {
  if (heightOf(filter) <= MAX_HEIGHT) return condition(context, filter)
  let sql = 'CASE'
  let rest = filter
  while (rest.kind === 'and' || rest.kind === 'or') {
    const tallest = rest.parts.reduce((a, b) => (heightOf(b) > heightOf(a) ? b : a))
    const others = rest.parts.toSpliced(rest.parts.indexOf(tallest), 1)
    const arm =
      rest.kind === 'or'
        ? `${junction(context, ' OR ', others)} THEN ${ALWAYS}`
        : `${junction(context, ' AND ', others)} IS NOT TRUE THEN ${NEVER}`
    sql = limited(context, `${sql} WHEN ${arm}`)
    rest = tallest
  }
  return `${sql} ELSE ${condition(context, rest)} END`
}

const heights = new WeakMap<Filter, number>()

function heightOf(filter: Filter): number {
  if (filter.kind !== 'and' && filter.kind !== 'or') return 0
  let height = heights.get(filter)
  if (height === undefined) {
    height = 0
    for (const part of filter.parts) height = Math.max(height, heightOf(part) + 1)
    heights.set(filter, height)
  }
  return height
}

function nullTest(context: Context, column: Column, negated: boolean): string {
  if (column.type === 'row') {
    return `${negated ? '' : 'NOT '}EXISTS ${select('1', related(context, column))}`
  }
  const sql = column.path ? scalar(context, column) : stored(context, column)
  return `${sql} IS ${negated ? 'NOT ' : ''}NULL`
}

function test(context: Context, leaf: Test): string {
  const outer = context.origin
  context.origin = leaf.origin ?? outer
  let sql: string
  if (leaf.kind === 'compare') sql = compare(context, leaf.left, leaf.operator, leaf.right)
  else sql = leaf.kind === 'in' ? membership(context, leaf) : search(context, leaf)
  if (leaf.orNull) {
    const nulls =
      orNull(context, leaf.left) + (leaf.kind === 'in' ? '' : orNull(context, leaf.right))
    if (nulls) sql = `(${sql}${nulls})`
  }
  context.origin = outer
  return sql
}

function orNull(context: Context, side: Scalar): string {
  const mayBeNull = side.kind === 'column' && (side.nullable || side.path)
  return mayBeNull ? ` OR ${nullTest(context, side, false)}` : ''
}
