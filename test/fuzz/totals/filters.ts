import { and, not, or, passes } from './oracle.js'
import { relationsOf } from './worlds.js'

// Each function gives `{ where, test }`: an object for Prisma, and what it says of a row or a group.

const ORDERED = ['equals', 'not', 'in', 'notIn', 'lt', 'lte', 'gt', 'gte', 'gt', 'lt']
const SEARCHES = ['contains', 'startsWith', 'endsWith']

/** A condition on values of one type, with operands from among them. */
export function drawCondition(g, { type, present, isComputed }, of) {
  const usable = present.filter((value) => value !== Infinity && value !== -Infinity)
  // Prisma takes null only for a column that is optional.
  if (usable.length === 0 || (isComputed && g.below(6) === 0)) {
    if (!isComputed) return { where: { notIn: [] }, test: () => true }
    const operator = g.pick(['equals', 'not'])
    return { where: { [operator]: null }, test: (it) => passes(of(it), operator, null) }
  }
  const isText = type === 'string'
  const operators =
    type === 'boolean'
      ? ['equals', 'not']
      : isText
        ? [...SEARCHES, ...(g.ordersText ? ORDERED : ORDERED.slice(0, 4))]
        : ORDERED
  const insensitive = isText && g.below(5) === 0
  const operandFor = (operator) => {
    if (/in$/i.test(operator)) return Array.from({ length: g.below(4) }, () => g.pick(usable))
    const value = g.pick(usable)
    return SEARCHES.includes(operator) ? [...value].slice(g.below(2), 2).join('') : value
  }
  const names = new Set(Array.from({ length: g.below(4) ? 1 : 2 }, () => g.pick(operators)))
  const entries = [...names].map((operator) => [operator, operandFor(operator)])
  const isNegated = !names.has('not') && g.below(6) === 0
  const test = (subject) => {
    const truths = entries.map((entry) => passes(of(subject), ...entry, insensitive))
    return and(isNegated ? truths.map(not) : truths)
  }
  const tests = Object.fromEntries(entries)
  if (names.size === 1 && names.has('equals') && !isNegated && !insensitive) {
    return { where: tests.equals, test }
  }
  return {
    where: { ...(isNegated ? { not: tests } : tests), ...(insensitive && { mode: 'insensitive' }) },
    test,
  }
}

/** Leaves under AND, OR and NOT. */
export function combined(g, depth, leaf) {
  if (depth <= 0 || g.below(3) === 0) return leaf()
  const parts = Array.from({ length: 1 + g.below(2) }, () => combined(g, depth - 1, leaf))
  const key = g.pick(['AND', 'OR', 'NOT', 'NOT'])
  const join = { AND: and, OR: or, NOT: (truths) => and(truths.map(not)) }[key]
  return {
    where: { [key]: parts.map(({ where }) => where) },
    test: (subject) => join(parts.map(({ test }) => test(subject))),
  }
}

export function drawFilter(g, setting, model, depth) {
  const { world, fields, columns } = setting
  const related = (kind) => {
    const open = relationsOf(world, model, kind).filter(([, target]) => fields[target])
    if (depth <= 0 || open.length === 0) return undefined
    const [name, target] = g.pick(open)
    const { where, test } = drawFilter(g, setting, target, depth - 1)
    const key = g.pick(kind === 'one' ? ['is', 'isNot'] : ['some', 'every', 'none'])
    const tests = {
      is: (row) => (row ? test(row) : false),
      isNot: (row) => (row ? not(test(row)) : true),
      some: (rows) => rows.some((row) => test(row) === true),
      none: (rows) => !rows.some((row) => test(row) === true),
      every: (rows) => !rows.some((row) => test(row) === false),
    }
    return { where: { [name]: { [key]: where } }, test: (row) => tests[key](row[name]) }
  }
  const own = (among) => () => {
    const field = g.pick(among[model])
    const { where, test } = drawCondition(g, field, field.of)
    return { where: { [field.name]: where }, test }
  }
  const leaves = [
    own(fields),
    own(fields),
    own(fields),
    () => related('one'),
    () => related('many'),
  ]
  // Beside a computed field under a relation, a column's own null handling is Prisma's affair.
  return combined(g, depth, () =>
    g.run(...leaves, setting.model === model && depth > 1 && own(columns)),
  )
}
