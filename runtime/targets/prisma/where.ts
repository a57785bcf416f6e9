import type { Column, Exists, Filter, Junction, Leaf, Row } from '../../ir/filter.js'
import { needsSqlFor, negate } from '../../ir/filters/logic.js'
import type { RelationField } from '../../ir/model.js'
import { all, any } from './combine.js'
import { DIALECTS } from './dialect.js'
import { constantWhere } from './fields.js'
import { groupJson, jsonSet, jsonTest, memberOf } from './json.js'
import { fit, MARKER_VALUES, refuseLongList, spend, spendOn } from './limits.js'
import { jsonList, scalarList } from './list.js'
import { readsOuterRow } from './nodes.js'
import { fieldOf, nullTest, through } from './path.js'
import { scalarTest } from './scalar.js'
import { Beyond, beyond, type Build, type Part, type Target, type Where } from './target.js'

export type { Target, TextMode, Where } from './target.js'

/**
 * The `where` that holds for the same rows as a filter. It may be NULL where the filter is false,
 * so it must not be negated.
 */
export function toPrismaWhere(filter: Filter, target: Target): Where {
  const { model, statement, remarks } = target
  const before = statement?.bound ?? 0
  const dialect = DIALECTS[model.schema.provider]
  const noted = remarks?.length ?? 0
  const build: Build = { target, dialect, spent: before, price: 1, embedded: 0 }
  const row: Row = { id: 0, model }
  let part: Part
  try {
    part = translate(filter, row, build)
    if (typeof part === 'object') fit(part, build)
  } catch (error) {
    if (!(error instanceof Beyond)) throw error
    error.origin ??= firstOrigin(filter)
    if (!target.embed) throw needsSqlFor(error.reason, error.origin).error()
    build.spent = before
    remarks?.splice(noted)
    part = embed(filter, row, error, build)
  }
  if (statement) statement.bound = build.spent
  return typeof part === 'object' ? part : constantWhere(model, part)
}

function translate(filter: Filter, row: Row, build: Build): Part {
  let groups: readonly Filter[] | string | undefined
  switch (filter.kind) {
    case 'constant':
      return filter.value
    case 'refused':
      throw filter.error()
    case 'and':
    case 'or': {
      groups = build.target.groupForSql?.(filter) ?? filter.parts
      if (typeof groups === 'string') break
      groups = groupJson({ kind: filter.kind, parts: groups })
      if (groups.length === 1 && memberOf(filter.parts[0]!)) break
      const parts = groups.map((part) => translate(part, row, build))
      return filter.kind === 'and' ? all(parts, row.model) : any(parts, row.model)
    }
  }
  const { spent, price, target } = build
  const noted = target.remarks?.length ?? 0
  try {
    if (typeof groups === 'string') beyond(groups)
    if (filter.kind === 'exists') return exists(filter, row, build)
    const [column, part] = leaf(filter, row, build)
    spendOn(part, column, build)
    return part
  } catch (error) {
    if (!(error instanceof Beyond)) throw error
    error.origin ??= firstOrigin(filter)
    if (error.whole || !target.embed || readsOuterRow(filter, row)) throw error
    build.spent = spent
    build.price = price
    target.remarks?.splice(noted)
    spend(build, MARKER_VALUES * price)
    // Under `AND` nothing is merged into it.
    return { AND: [embed(filter, row, error, build)] }
  }
}

/** A junction here holds tests of one Json value. */
function leaf(filter: Leaf | Junction, row: Row, build: Build): [Column, Part] {
  const tests = 'parts' in filter ? filter.parts : [filter]
  const member = memberOf(tests[0]!)
  if (member || filter.kind === 'type' || 'parts' in filter) {
    requireOwn(member!, row)
    refuseLongList(filter, build)
    return [member!, jsonSet(tests, filter.kind === 'and', build)]
  }
  if (filter.kind === 'null') {
    const { column, negated } = filter
    requireOwn(column, row)
    return [column, nullTest(column, negated)]
  }
  let { left } = filter
  let folded = false
  if (left.kind === 'computed' && (left.operation === 'lower' || left.operation === 'upper')) {
    left = left.args[0]!
    folded = true
  }
  if (left.kind === 'aggregate')
    beyond(left.order ? 'sort a list' : left.summary ? 'summarize a list' : 'count or sum a list')
  if (left.kind !== 'column') beyond('compute a value')
  requireOwn(left, row)
  refuseLongList(filter, build)
  return [left, (left.path ? jsonTest : scalarTest)(filter, left, folded, build)]
}

function requireOwn(column: Column, row: Row): void {
  if (column.row.id !== row.id) beyond('read an outer row inside a relation filter')
}

function exists(filter: Exists, row: Row, build: Build): Part {
  const { list, negated } = filter
  requireOwn(list, row)
  const field = fieldOf(list)
  if (field.kind === 'relation') {
    // The tests inside count themselves.
    spendOn(true, list, build)
    return through(list, relation(filter, field, build), negated)
  }
  const part = through(list, (list.path ? jsonList : scalarList)(filter, build), negated)
  spendOn(part, list, build)
  return part
}

function relation({ where, row, negated }: Exists, field: RelationField, build: Build): Part {
  const { price, embedded, spent } = build
  // SQLite's limit on the height of an expression counts a subquery once for each level around it.
  if (build.dialect.family === 'sqlite') build.price++
  let quantifier = negated ? 'none' : 'some'
  let part = translate(where, row, build)
  if (negated && build.embedded === embedded && readsAsEvery(where)) {
    build.spent = spent
    const opposite = translate(negate(where), row, build)
    if (typeof opposite === 'object' && build.embedded === embedded) {
      quantifier = 'every'
      part = opposite
    }
  }
  build.price = price
  if (part === false) return negated
  return {
    [field.name]: { [quantifier]: part === true ? constantWhere(field.target, true) : part },
  }
}

/**
 * Whether "none of this" is plainer as "every one of the opposite". Prisma's `every` lets a NULL
 * pass, so it serves only for columns that have none.
 */
function readsAsEvery(filter: Filter): boolean {
  if (filter.kind === 'or') return filter.parts.every(isNeverNull) && filter.parts.some(isDenial)
  return isNeverNull(filter) && isDenial(filter)
}

function isNeverNull(filter: Filter): boolean {
  if (!('left' in filter) || ('right' in filter && filter.right.kind !== 'value')) return false
  const { left } = filter
  return left.kind === 'column' && !left.nullable && !left.path && left.fields.length === 1
}

function isDenial(filter: Filter): boolean {
  if (filter.kind !== 'compare') return 'negated' in filter && filter.negated
  const { operator, right } = filter
  return operator === 'ne' || (right.kind === 'value' && right.type === 'boolean' && !right.value)
}

function firstOrigin(filter: Filter): Beyond['origin'] {
  while ('parts' in filter) filter = filter.parts[0]!
  return 'origin' in filter ? filter.origin : undefined
}

function embed(filter: Filter, row: Row, cause: Beyond, build: Build): Where {
  const { target } = build
  target.remarks?.push({ embedded: filter, cause })
  build.embedded++
  return target.embed!(filter, row, target.text)
}
