import type { Column, Exists, Filter, Junction, Test } from '../../../ir/filter.js'
import { groupTotals, totalsTestOf } from '../../../ir/filters/totals.js'
import { limited, type Context } from '../context.js'
import { ALWAYS, join, NEVER, not, sql, type Sql } from '../fragment.js'
import { follow, select, sourceOf, stored } from '../tables/rows.js'
import { jsonHasType } from '../types/json.js'
import { between, compare } from './compare.js'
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
export function condition(context: Context, filter: Filter): Sql {
  const ofTotals = !context.totals && !context.savesNesting && totalsTestOf(filter)
  return ofTotals ? totalsTest(context, ofTotals) : piecewise(context, filter)
}

/** `condition`, without looking whether the filter as a whole tests one relation's totals. */
export function piecewise(context: Context, filter: Filter): Sql {
  switch (filter.kind) {
    case 'constant':
      return filter.value ? ALWAYS : NEVER
    case 'and':
    case 'or': {
      const parts = context.totals || context.savesNesting ? filter.parts : groupTotals(filter)
      return junction(context, filter.kind, [...new Set(parts)])
    }
    case 'null':
      return nullTest(context, filter.column, filter.negated)
    case 'type':
      return jsonHasType(context, filter.column, filter.types)
    case 'exists':
      return exists(context, filter)
    case 'refused':
      throw filter.error()
    default:
      return test(context, filter)
  }
}

function exists(context: Context, filter: Exists): Sql {
  const { negated, list } = filter
  const count = context.totals?.get(filter)
  if (count) return sql`${count} ${negated ? '=' : '>'} 0`
  if (context.dialect.joinsSubqueriesBadly && list.path) {
    return sql`${select(sql`1`, matching(context, filter), sql` LIMIT 1`)} IS ${not(!negated)}NULL`
  }
  const asSet = existsAsSet(context, filter)
  return asSet ?? sql`${not(negated)}EXISTS ${select(sql`1`, matching(context, filter))}`
}

function junction(context: Context, kind: Junction['kind'], parts: readonly Filter[]): Sql {
  const size = Math.ceil(parts.length / MAX_RUN)
  const operator = kind === 'and' ? ' AND ' : ' OR '
  const tests: Sql[] = []
  for (let at = 0; at < parts.length; at += size) {
    const pair = size === 1 && kind === 'and' && between(context, parts[at]!, parts[at + 1])
    if (pair) at++
    const run = size > 1 && junction(context, kind, parts.slice(at, at + size))
    tests.push(pair || run || nested(context, parts[at]!))
  }
  return limited(context, sql`(${join(tests, operator)})`)
}

/** A long chain of early returns nests deeply, and is written as one flat CASE. */
function nested(context: Context, filter: Filter): Sql {
  if (heightOf(filter) <= MAX_HEIGHT) return condition(context, filter)
  let arms = sql`CASE`
  let rest = filter
  while (rest.kind === 'and' || rest.kind === 'or') {
    const tallest = rest.parts.reduce((a, b) => (heightOf(b) > heightOf(a) ? b : a))
    const shorter = rest.parts.toSpliced(rest.parts.indexOf(tallest), 1)
    const others = junction(context, rest.kind, shorter)
    const outcome = rest.kind === 'or' ? sql`THEN ${ALWAYS}` : sql`IS NOT TRUE THEN ${NEVER}`
    arms = limited(context, sql`${arms} WHEN ${others} ${outcome}`)
    rest = tallest
  }
  return sql`${arms} ELSE ${condition(context, rest)} END`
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

function nullTest(context: Context, column: Column, negated: boolean): Sql {
  if (column.type !== 'row') {
    return sql`${(column.path ? scalar : stored)(context, column)} IS ${not(negated)}NULL`
  }
  const source = sourceOf()
  follow(context, source, column.row, column.fields)
  return sql`${not(!negated)}EXISTS ${select(sql`1`, source)}`
}

function test(context: Context, leaf: Test): Sql {
  const outer = context.origin
  context.origin = leaf.origin ?? outer
  const tests: Sql[] = []
  if (leaf.kind === 'compare') tests.push(compare(context, leaf.left, leaf.operator, leaf.right))
  else tests.push(leaf.kind === 'in' ? membership(context, leaf) : search(context, leaf))
  for (const side of leaf.kind === 'in' ? [leaf.left] : [leaf.left, leaf.right]) {
    const passesAsNull = leaf.orNull && side.kind === 'column' && (side.nullable || side.path)
    if (passesAsNull) tests.push(nullTest(context, side, false))
  }
  context.origin = outer
  return tests.length > 1 ? sql`(${join(tests, ' OR ')})` : tests[0]!
}
