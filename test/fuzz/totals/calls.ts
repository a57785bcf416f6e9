import { combined, drawCondition, drawFilter } from './filters.js'
import { addsExactly, comparatorOf, totalOf, typeOf } from './oracle.js'
import { relationsOf } from './worlds.js'

// Each kind of call gives `{ operation, args, expected }`.

const some = (g, most, make) => Array.from({ length: 1 + g.below(most) }, make)
const isOrdered = (g, { type }) => type !== 'string' || g.ordersText
const isNumeric = ({ type }) => /number|bigint|decimal/.test(type)

function drawSort(g, takesNulls) {
  const direction = g.pick(['asc', 'desc'])
  const nulls = takesNulls ? g.pick([undefined, undefined, 'first', 'last']) : undefined
  return { direction, nulls, sort: nulls ? { sort: direction, nulls } : direction }
}

/** `where`, and perhaps an order and a page. `rowsOf` applies them to a list of rows. */
function drawRows(g, setting, model, isPaged) {
  const { world, fields, columns, tables } = setting
  const filter = g.below(isPaged ? 3 : 2) > 0 && drawFilter(g, { ...setting, model }, model, 2)
  const kept = (rows) => rows.filter((row) => !filter || filter.test(row) === true)
  const args = filter ? { where: filter.where } : {}
  if (!isPaged) return { args, rowsOf: kept }

  const ones = relationsOf(world, model, 'one').filter(([, target]) => fields[target])
  const keys = some(g, 2, () => {
    const [relation, target = model] = ones.length > 0 && g.below(4) === 0 ? g.pick(ones) : []
    const field = g.pick((relation || g.below(5) ? fields : columns)[target])
    if (!field.type || field.isEnum || !isOrdered(g, field)) return []
    const { sort, ...key } = drawSort(g, field.isComputed)
    const entry = { [field.name]: sort }
    if (!relation) return { ...key, entry, of: field.of }
    return { ...key, entry: { [relation]: entry }, of: (row) => field.of(row[relation]) }
  }).flat()
  keys.push({ entry: { [world.id]: 'asc' }, direction: 'asc', of: (row) => row[world.id] })
  args.orderBy = keys.map(({ entry }) => entry)
  const take = g.pick([undefined, 3, 5, -3])
  const skip = g.pick([0, 0, 1, 2])
  Object.assign(args, take && { take }, skip && { skip })
  // Prisma's own cursor, which serves keys that are columns, loses its place among nulls.
  // For a nullable column it also finds nothing unless the filter keeps the cursor's row.
  const isSure = keys.every(({ of }) => tables[model].every((row) => of(row) !== null))
  const usesSql = keys.some(({ entry }) =>
    fields[model].some((it) => it.name in entry && it.needsSql),
  )
  const start =
    (usesSql || (isSure && !setting.isTotal)) &&
    g.below(3) === 0 &&
    g.pick(usesSql ? tables[model] : kept(tables[model]))
  if (start) args.cursor = world.cursorOf(model, start)

  const forwards = comparatorOf(keys, world.database.provider)
  const order = take < 0 ? (a, b) => forwards(b, a) : forwards
  const rowsOf = (rows) => {
    const sorted = kept(rows)
      .filter((row) => !start || order(row, start) >= 0)
      .sort(order)
    const page = sorted.slice(skip, take && skip + Math.abs(take))
    return take < 0 ? page.reverse() : page
  }
  return { args, rowsOf }
}

function findMany(g, setting, model) {
  const { world, fields, tables } = setting
  const { id } = world
  const select = { [id]: true }
  const { args, rowsOf } = drawRows(g, setting, model, true)
  const lists = relationsOf(world, model, 'many').filter(([, target]) => fields[target])
  const [name, target] = lists.length > 0 && g.below(3) === 0 ? g.pick(lists) : []
  const inner = name && drawRows(g, setting, target, true)
  // In a relation, Prisma's own cursor must be among the parent's rows.
  const isPlain = !inner || inner.args.cursor
  const shape = (row) => ({ [id]: row[id] })
  return {
    operation: 'findMany',
    args: { ...args, select: isPlain ? select : { ...select, [name]: { ...inner.args, select } } },
    expected: rowsOf(tables[model]).map((row) =>
      isPlain ? shape(row) : { ...shape(row), [name]: inner.rowsOf(row[name]).map(shape) },
    ),
  }
}

function drawMeasure(g, among) {
  const field = g.pick(among)
  const totals = ['_count', ...(isOrdered(g, field) && field.type ? ['_min', '_max'] : [])]
  if (isNumeric(field)) totals.push('_sum', '_sum', '_avg')
  const total = g.pick(totals)
  return { field, total, of: (rows) => totalOf(total, rows.map(field.of)) }
}

/** The totals to select, and what they are for some rows. */
function drawTotals(g, { fields, columns }, model) {
  const measures = some(g, 3, () => drawMeasure(g, fields[model]))
  // MariaDB keeps four decimals of a column's mean.
  const own = g.below(2) === 0 && drawMeasure(g, columns[model])
  if (own && own.total !== '_avg') measures.push(own)
  const shaped = (valueOf, all) => {
    const totals = {}
    for (const it of measures) (totals[it.total] ??= {})[it.field.name] = valueOf(it)
    if (countsAll) totals._count = totals._count ? { ...totals._count, _all: all } : all
    return totals
  }
  const countsAll = g.below(2) === 0
  return { args: shaped(() => true, true), of: (rows) => shaped((it) => it.of(rows), rows.length) }
}

function aggregate(g, setting, model) {
  const { args, rowsOf } = drawRows(g, { ...setting, isTotal: true }, model, g.below(3) === 0)
  const totals = drawTotals(g, setting, model)
  const expected = totals.of(rowsOf(setting.tables[model]))
  return { operation: 'aggregate', args: { ...args, ...totals.args }, expected }
}

const identityOf = (value) => `${typeOf(value)} ${value instanceof Date ? +value : value}`

function groupBy(g, setting, model) {
  const { world, fields, columns, tables } = setting
  const { args, rowsOf } = drawRows(g, setting, model, false)
  const by = [...new Set(some(g, 2, () => g.pick((g.below(4) ? fields : columns)[model])))]
  const totals = drawTotals(g, setting, model)
  const byKey = new Map()
  for (const row of rowsOf(tables[model])) {
    const key = JSON.stringify(by.map(({ of }) => identityOf(of(row))))
    byKey.set(key, [...(byKey.get(key) ?? []), row])
  }
  let groups = [...byKey.values()]

  // What a group can be tested or sorted by: a key, or a total that no rounding can change.
  const drawPart = () => {
    const measure = drawMeasure(g, g.below(4) ? fields[model] : columns[model])
    const { field, total } = measure
    const isExact = !/_sum|_avg/.test(total) || (field.isComputed && addsExactly(field.present))
    if (isExact && g.below(3)) return measure
    const key = g.pick(by)
    return { field: key, of: ([row]) => key.of(row) }
  }
  if (g.below(2)) {
    const having = combined(g, 1, () => {
      const { field, total, of } = drawPart()
      const present = groups.map(of).filter((value) => value !== null)
      const subject = { present, type: typeOf(present[0]), isComputed: field.isComputed }
      const { where, test } = drawCondition(g, subject, of)
      return {
        where: {
          [field.name]: total
            ? { [total]: where?.constructor === Object ? where : { equals: where } }
            : where,
        },
        test,
      }
    })
    args.having = having.where
    groups = groups.filter((group) => having.test(group) === true)
  }
  const isSorted = by.every((field) => isOrdered(g, field)) && g.below(3) > 0
  if (isSorted) {
    const parts = [drawPart(), ...by.map((field) => ({ field, of: ([row]) => field.of(row) }))]
    const keys = parts.map((part) => ({ ...part, ...drawSort(g, part.field.isComputed) }))
    args.orderBy = keys.map(({ field, total, sort }) =>
      total ? { [total]: { [field.name]: sort } } : { [field.name]: sort },
    )
    groups.sort(comparatorOf(keys, world.database.provider))
    if (g.below(2)) {
      Object.assign(args, { skip: g.below(3), take: 1 + g.below(4) })
      groups = groups.slice(args.skip, args.skip + args.take)
    }
  }
  return {
    operation: 'groupBy',
    args: { by: by.map(({ name }) => name), ...args, ...totals.args },
    expected: groups.map((rows) => ({
      ...Object.fromEntries(by.map(({ name, of }) => [name, of(rows[0])])),
      ...totals.of(rows),
    })),
    keyOf: !isSorted && ((group) => JSON.stringify(by.map(({ name }) => identityOf(group[name])))),
  }
}

export function drawCall(g, setting) {
  const model = g.pick(setting.world.models)
  const draw = g.pick([findMany, aggregate, aggregate, groupBy, groupBy])
  return { model, ...draw(g, setting, model) }
}
