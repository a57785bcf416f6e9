import type { Model, ScalarField } from '../../../ir/model.js'
import type { Form } from '../../../targets/sql/sql.js'
import { isArgs, isOperators, type Args } from '../../call/objects.js'
import { REMOVED, topOf, walkFilter, type FilterVisitor } from '../../call/walk-filter.js'
import { columnAt, invalid, isComputed, type TotalName } from '../../computed/field.js'
import { TOTALS } from '../../operations.js'
import { crowded, sortOf, valueOf, type Sort } from '../../computed/ordering.js'
import type { FieldSettings } from '../../embedding.js'
import { randomNumber } from '../tickets.js'
import { groupsGiving } from './having.js'
import type { FieldMeasure, TotalsPlan } from './measure.js'

// Prisma writes the statement for the real columns, and the computed fields are added to it:
//
//     groupBy({ by: ['size'], _sum: { total: true } })   is sent as   groupBy({ by: ['id'], … }), and runs as
//     SELECT SUM(total), _e0 FROM (SELECT total, CASE … END AS _e0 FROM orders WHERE …) GROUP BY _e0
//
// 1. This file takes the computed fields out of the arguments, and asks in their places for the
//    count of one real column, the carrier.
// 2. `having.ts` translates the tests of them.
// 3. `targets/sql/groups` writes their SQL, and `reshape.ts` puts that into Prisma's statement.
// 4. `results.ts` takes their values from the rows that come back, and adds them to Prisma's result.

/** The first number that stands for a test in `having`. It stays the same, so Prisma reuses its plan. */
let firstTest: number | undefined

const FORMS: Record<string, Form> = { string: 'text', bigint: 'bigint', decimal: 'decimal' }

/** The plan, and the arguments for Prisma. They lack only the marker. */
export function planOf(
  settings: FieldSettings,
  model: Model,
  carrier: ScalarField,
  operation: string,
  given: Args,
): { plan: TotalsPlan; args: Args } {
  const countKey = operation === 'count' ? 'select' : '_count'
  const counted = given[countKey]
  const plan: TotalsPlan = {
    settings,
    model,
    operation,
    carrier,
    counted,
    countsCarrier: isArgs(counted) && !!counted[carrier.name],
    groupsByCarrier: false,
    sources: [],
    groups: [],
    outputs: [],
    tests: [],
    keys: [],
  }
  const args = { ...given }

  if (operation === 'groupBy') args.by = keysOf(plan, given.by)
  for (const total of operation === 'count' ? (['_count'] as const) : TOTALS) {
    const key = total === '_count' ? countKey : total
    if (!isArgs(given[key])) continue
    args[key] = withoutComputed(plan, total, given[key])
    if (!args[key]) delete args[key]
  }
  args[countKey] = {
    ...(counted === true ? { _all: true } : (args[countKey] as Args)),
    [carrier.name]: true,
  }
  if (operation !== 'groupBy') return { plan, args }
  if (given.having) args.having = havingOf(plan, given)
  args.orderBy = orderOf(plan, given)
  return { plan, args }
}

function measureOf(plan: TotalsPlan, name: string, total?: TotalName): FieldMeasure {
  let source = plan.sources.find((it) => it.name === name)
  if (!source) {
    const column = columnAt(plan.settings, plan.model, [name])
    const form = column.canBeInfinite ? 'unbounded' : (FORMS[column.type] ?? 'number')
    plan.sources.push((source = { name, form, ...column, ...valueOf(plan.settings, column) }))
  }
  if ((total === '_sum' || total === '_avg') && /string|boolean|date/.test(source.type)) {
    throw invalid(
      `${source.label} is a ${source.type}, which has no ${total}.`,
      'Use _count, _min or _max, or have the field return a number.',
    )
  }
  return { source, total, summary: total?.slice(1).toUpperCase() as FieldMeasure['summary'] }
}

/** A field by itself has one value for a group only if it is among the keys. */
function keyMeasure(plan: TotalsPlan, name: string, place: string): FieldMeasure {
  const key = measureOf(plan, name)
  if (plan.groups.includes(key.source)) return key
  throw invalid(
    `${key.source.label} is in \`${place}\`, and not in \`by\`.`,
    'Add it to `by`, or use a total of it, such as _max.',
  )
}

function keysOf(plan: TotalsPlan, by: unknown): unknown {
  const columns: unknown[] = []
  for (const name of new Set([by].flat())) {
    if (isComputed(plan.settings, plan.model, name)) {
      const key = measureOf(plan, name)
      plan.groups.push(key.source)
      plan.outputs.push(key)
    } else columns.push(name)
  }
  if (plan.groups.length === 0) return by
  plan.groupsByCarrier = columns.length === 0
  return plan.groupsByCarrier ? [plan.carrier.name] : columns
}

function withoutComputed(plan: TotalsPlan, total: TotalName, picks: Args): Args | undefined {
  const columns: Args = {}
  for (const [name, pick] of Object.entries(picks)) {
    if (!pick) continue
    if (isComputed(plan.settings, plan.model, name)) plan.outputs.push(measureOf(plan, name, total))
    else columns[name] = pick
  }
  return Object.keys(columns).length > 0 ? columns : undefined
}

const isTotal = (key: string): key is TotalName => TOTALS.includes(key as TotalName)

function havingOf(plan: TotalsPlan, { having, by }: Args): unknown {
  const { settings, model, carrier } = plan
  const column: FilterVisitor['column'] = (condition, field, { inverted }, also, name) => {
    const entries = isOperators(condition) ? Object.entries(condition) : undefined
    const own = entries ? Object.fromEntries(entries.filter(([key]) => !isTotal(key))) : condition
    const testsValue = isOperators(own) ? Object.keys(own).length > 0 : own !== undefined
    if (field && testsValue && ![by].flat().includes(name)) throw notKey(plan, name, 'having')
    if (!isComputed(settings, model, name)) return condition

    const test = (of: FieldMeasure, given: unknown): void => {
      const filter = groupsGiving(of, given, !inverted)
      if (!filter) return
      const number = (firstTest ??= randomNumber()) + plan.tests.length
      plan.tests.push({ number, measure: of, filter })
      const ofCarrier = { [carrier.name]: { _count: { equals: number } } }
      also(inverted ? { NOT: ofCarrier } : ofCarrier)
    }
    if (testsValue) test(keyMeasure(plan, name, 'having'), own)
    for (const [key, given] of entries ?? []) {
      if (isTotal(key)) test(measureOf(plan, name, key), given)
    }
    return REMOVED
  }
  return walkFilter({ column }, having, topOf(model))
}

/** Prisma's own error would mislead: it knows no computed keys, and may have the carrier in their place. */
function notKey({ model }: TotalsPlan, name: string, place: string): Error {
  return invalid(
    `${model.name}.${name} is in \`${place}\`, and not in \`by\`.`,
    'Add it to `by`, or use a total of it, such as _max. A predicate on a computed key goes in `where`.',
  )
}

function orderOf(plan: TotalsPlan, { orderBy, by, take, skip }: Args): unknown[] {
  const { settings, model, carrier } = plan
  const entries = [orderBy ?? []].flat()
  // Groups often tie, and pages would then overlap.
  if ((take ?? skip) !== undefined) {
    for (const name of [by].flat() as string[]) {
      const field = model.fields.get(name)
      const isUnordered = field?.list || (field?.kind === 'scalar' && field.type === 'Json')
      const isSorted = entries.some((entry) => name in (entry as Args))
      if (!isUnordered && !isSorted) entries.push({ [name]: 'asc' })
    }
  }
  const byCarrier = (of: FieldMeasure, { direction, nulls }: Sort): Args[] => {
    const sortBy = (sort: Sort['direction'], byNull: boolean): Args => {
      plan.keys.push({ measure: of, byNull })
      return { _count: { [carrier.name]: sort } }
    }
    const byNulls = nulls ? [sortBy(nulls === 'first' ? 'desc' : 'asc', true)] : []
    return [...byNulls, sortBy(direction, false)]
  }
  const givenIn = (object: unknown): [string, unknown][] =>
    isOperators(object) ? Object.entries(object) : []

  return entries.flatMap((entry) => {
    const sorts = givenIn(entry).flatMap(([key, sort]) =>
      isTotal(key)
        ? givenIn(sort).map(([name, inner]) => ({ total: key, name, sort: inner }))
        : [{ total: undefined as TotalName | undefined, name: key, sort }],
    )
    if (sorts.length > 1) throw crowded()
    if (!sorts[0]) return entry
    const { total, name, sort } = sorts[0]
    if (name === carrier.name && total === '_count') plan.keys.push(undefined)
    if (name === carrier.name && !total && plan.groupsByCarrier) throw notKey(plan, name, 'orderBy')
    if (!isComputed(settings, model, name)) return entry
    const of = total ? measureOf(plan, name, total) : keyMeasure(plan, name, 'orderBy')
    return byCarrier(of, sortOf(of.source.label, sort))
  })
}
