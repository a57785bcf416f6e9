import { constants } from './expressions.js'

// Counts, extremes, distinct values, and one row picked from a relation. Every order ends with the
// id, or else only its first key is read, so the answer never depends on how the rows are loaded.

const OPERATORS = ['===', '!==', '<', '<=', '>', '>=']

/** A number that the item has, as a function of the item's name. */
function keyOf(g, { item, rows }) {
  const own = rows.slice(-1)
  const int = g.column(own, 'int')
  const date = g.column(own, 'date')
  const source = g.run(
    () => int,
    () => int && `(${int} ?? ${constants.small(g)})`,
    () => date && `(${date}?.getTime() ?? 0)`,
    () => g.column(own, 'float'),
    () => g.column(own, 'bool'),
    g.sql && (() => int && `((${int} ?? 1) * (${g.column(rows, 'int') || 2} ?? 1))`),
  )
  return (name) => (source ?? `${item}.id`).replaceAll(item, name)
}

function comparison(g, key) {
  const [a, b] = g
    .pick([
      ['a', 'b'],
      ['b', 'a'],
    ])
    .map(key)
  return g.pick([
    `${a} - ${b}`,
    `${a} - ${b}`,
    `-(${a} - ${b})`,
    `(${a} < ${b} ? -1 : ${a} > ${b} ? 1 : 0)`,
  ])
}

function sortedCopy(g, list, comparator) {
  const copy = g.pick([
    `${list}.toSorted`,
    `[...${list}].sort`,
    `${list}.slice().sort`,
    `Array.from(${list}).sort`,
  ])
  return `${copy}((a, b) => ${comparator})${g.pick(['', '', '.reverse()', '.toReversed()'])}`
}

function extreme(g, many, list) {
  const { item } = many
  const key = keyOf(g, many)
  const values = `${list}.map((${item}) => ${key(item)})`
  const [name, sign, start] = g.pick([
    ['max', '>', '-Infinity'],
    ['min', '<', 'Infinity'],
  ])
  const first = g.pick([start, '0', '5'])
  const number = `+(${key(item)} ?? 0)`
  return g.pick([
    `Math.${name}(...${values})`,
    `Math.${name}(${constants.small(g)}, ...${values})`,
    `${list}.reduce((best, ${item}) => Math.${name}(best, ${key(item)}), ${first})`,
    `${list}.reduce((best, ${item}) => (${number} ${sign} best ? ${number} : best), ${first})`,
    `${list}.map((${item}) => ${number}).reduce((a, b) => (a ${sign}= b ? a : b))`,
  ])
}

function pickedRow(g, many, list) {
  const { item } = many
  const key = keyOf(g, many)
  const byId = (name) => `${name}.id`
  const order = [key, byId].slice(g.below(3) ? 0 : 1).map((each) => comparison(g, each))
  const sorted = sortedCopy(g, list, order.join(' || '))
  const [a, b] = ['a', 'b'].map((name) => `+(${key(name)} ?? 0)`)
  const wins = `${b} > ${a} || (${b} === ${a} && b.id < a.id)`
  return g.run(
    () => `${list}.find((${item}) => ${item}.id === ${1 + g.below(6)})`,
    g.sql && (() => `${sorted}${g.pick(['[0]', '.at(0)', '.at(-1)'])}`),
    g.sql && (() => `${sorted}${g.pick(['[0]', '.at(0)', '.at(-1)'])}`),
    g.sql && (() => `(([first]) => first)(${sorted})`),
    g.sql && (() => `${list}.reduce((a, b) => (${wins} ? b : a))`),
    g.sql && (() => `${list}.reduce((a, b) => (!a || ${wins} ? b : a), null)`),
  )
}

export function childTest(g, rows, depth) {
  const many = rows.length < 3 && g.relation(rows, 'many')
  if (!many) return undefined
  const { path, item } = many
  // A spread of `undefined` throws, which `?.` before it would not hide.
  const whole = path.includes('?.') ? `(${path})` : path
  const list = g.below(4) ? whole : `${whole}.filter((${item}) => ${g.test(many.rows, 0)})`
  const against = (value, other = g.pick([constants.small, constants.number])(g)) =>
    `${value} ${g.pick(OPERATORS)} ${other}`
  const count = () => g.pick(['0', '1', '2', '3'])
  const testOf = (row) => {
    const guard = g.pick([`${item} != null && `, `!${item} || `, ''])
    return `((${item}) => ${guard}${g.test(many.rows, depth - 1)})(${row})`
  }
  const int = g.column(many.rows.slice(-1), 'int')?.replace(`${item}.`, '')
  return g.run(
    () => against(extreme(g, many, list)),
    () => testOf(pickedRow(g, many, list)),
    () => against(path.replace(/(\w+)$/, '_count.$1'), g.sql ? count() : '0'),
    () =>
      /^\w+$/.test(int || '') &&
      against(
        `${sortedCopy(
          g,
          list,
          comparison(g, (name) => `(${name}.${int} ?? 0)`),
        )}.map((each) => each.${int} ?? 0)[0]`,
      ),
    g.sql && (() => testOf(pickedRow(g, many, list))),
    g.sql && (() => against(extreme(g, many, list), g.column(rows, 'int') || '1')),
    g.sql && (() => `${list}.length === 1 && ${testOf(`${list}[0]`)}`),
    g.sql &&
      (() => {
        const value = g.column(many.rows, g.pick(['text', 'int', 'bool', 'role'])) || `${item}.id`
        return against(`new Set(${list}.map((${item}) => ${value})).size`, count())
      }),
  )
}
