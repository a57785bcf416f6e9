import { piece } from './patterns.js'
import * as pools from './values.js'

// Each function returns source text of one type, or nothing if the rows in scope have no such column.

const quote = JSON.stringify
const literal = (value) => (String(value).startsWith('-') ? `(${value})` : String(value))

export const constants = {
  number: (g) =>
    literal(
      g.pick(
        g.pick([pools.INTS, pools.INTS, pools.INTS, pools.FLOATS, pools.FLOATS, pools.ODD_NUMBERS]),
      ),
    ),
  small: (g) => literal(g.pick([1, 2, 0, -1, 3, 10, 0.1, 0.5, -2.5, 7])),
  text: (g) => quote(g.pick(pools.textsFor(g))),
  big: (g) => literal(`${g.pick([...pools.BIGS, 2n ** 70n])}n`),
  date: (g) => (g.below(12) < 11 ? `new Date('${g.pick(pools.DATES)}')` : g.pick(pools.ODD_DATES)),
  role: (g) => quote(g.pick([...pools.ROLES, ...pools.ROLES, 'admin', 'toString'])),
  uuid: (g) =>
    quote(
      g.pick([
        ...pools.UUIDS,
        g.exact || g.lists ? pools.UUIDS[1].toUpperCase() : '',
        'not-a-uuid',
      ]),
    ),
  decimal: (g) => {
    const digits = g.pick([...pools.DECIMALS, '0.10000000000000000001', '1e40', 'NaN', 'Infinity'])
    return g.pick([`new Decimal('${digits}')`, `'${digits}'`, literal(Number(digits))])
  },
  json: (g) =>
    g.pick(["'a'", "'ab'", "''", "'5'", '5', '0', '18', 'true', 'false', 'null', 'undefined']),
}

const both = (a, b, join) => a && b && join(a, b)
const one = (a, wrap) => a && wrap(a)

/** A value of any type, wrapped in the operators that pick between values. */
function picked(g, rows, depth, make, fixed) {
  return g.run(
    () => one(make(g, rows, depth - 1), (a) => `(${a} ?? ${fixed(g)})`),
    () => one(make(g, rows, depth - 1), (a) => `(${a} || ${fixed(g)})`),
    () =>
      both(
        make(g, rows, 0),
        make(g, rows, 0),
        (a, b) => `(${a} ${g.pick(['??', '||', '&&'])} ${b})`,
      ),
    () => one(make(g, rows, depth - 1), (a) => `(${g.test(rows, 0)} ? ${a} : ${fixed(g)})`),
  )
}

export function number(g, rows, depth) {
  const column = () => g.column(rows, 'int') || g.column(rows, 'float')
  const plain = () => g.run(column, column, () => g.column(rows, 'float'))
  if (depth <= 0) return plain()
  const inner = () => number(g, rows, depth - 1)
  return g.run(
    plain,
    plain,
    () => one(inner(), (a) => `(${a} ${g.pick(['+', '-', '*', '/'])} ${constants.small(g)})`),
    () => one(inner(), (a) => `(${constants.small(g)} ${g.pick(['+', '-', '*'])} ${a})`),
    () =>
      one(inner(), (a) =>
        g.pick([
          `(-${a})`,
          `(+${a})`,
          `Number(${a})`,
          `(${a} * ${g.pick(['Infinity', 'NaN', '0'])})`,
        ]),
      ),
    () => one(inner(), (a) => `Math.${g.pick(['abs', 'floor', 'ceil', 'round', 'trunc'])}(${a})`),
    () => one(inner(), (a) => `Math.${g.pick(['min', 'max'])}(${a}, ${constants.number(g)})`),
    () => one(inner(), (a) => g.pick([`Math.sign(${a})`, `Math.sqrt(${a})`, `(${a} ** 0.5)`])),
    () => one(column(), (a) => g.pick([`(${a} ** 2)`, `Math.pow(${a}, ${g.pick([0, 1, 2])})`])),
    () => one(g.column(rows, 'int'), (a) => g.pick([`(2 ** ${a})`, `(2 ** ${a})`, `(${a} ** 3)`])),
    () => picked(g, rows, depth, number, constants.number),
    () => one(g.column(rows, 'role'), (a) => `({ USER: 1, ADMIN: 18 })[${a}]`),
    () =>
      one(g.column(rows, 'bool'), (a) =>
        g.pick([`(+${a})`, `new Map([[true, 5], [null, 1]]).get(${a})`]),
      ),
    () => one(g.column(rows, 'decimal'), (a) => g.pick([`${a}?.toNumber()`, `Number(${a})`])),
    () => one(g.column(rows, 'big'), (a) => `Number(${a})`),
    g.sql &&
      (() => both(inner(), inner(), (a, b) => `(${a} ${g.pick(['+', '-', '*', '/', '%'])} ${b})`)),
    g.sql &&
      (() => both(inner(), inner(), (a, b) => `(${a} ${g.pick(['+', '-', '*', '/', '%'])} ${b})`)),
    g.sql &&
      (() =>
        one(inner(), (a) =>
          g.pick([`(${a} % ${constants.small(g)})`, `(${constants.small(g)} / ${a})`]),
        )),
    g.sql && (() => both(inner(), inner(), (a, b) => `Math.${g.pick(['min', 'max'])}(${a}, ${b})`)),
    g.sql &&
      (() =>
        one(text(g, rows, depth - 1), (a) => `${a}?.${g.pick(['', '', "split('a')."])}length`)),
    g.sql &&
      (() =>
        one(
          g.column(rows, 'date'),
          (a) =>
            `${a}?.getUTC${g.pick(['Month', 'Date', 'Day', 'Hours', 'Minutes', 'Seconds', 'Milliseconds', 'FullYear'])}()`,
        )),
    g.sql &&
      (() =>
        both(
          g.column(rows, 'date'),
          g.column(rows, 'date'),
          (a, b) => `((${a} - ${b}) / 86400000)`,
        )),
    g.sql && (() => aggregate(g, rows, depth)),
    g.sql && (() => one(g.column(rows, 'int'), (a) => `(${a} & ${g.pick([1, 2, 6, 2 ** 30])})`)),
    g.sql && (() => aggregate(g, rows, depth)),
    g.sql && (() => reported(g, rows, depth)),
    g.sql && (() => reported(g, rows, depth)),
  )
}

/** The shapes of reports, for which the SQL has shorter forms. */
function reported(g, rows, depth) {
  const rounding = `Math.${g.pick(['floor', 'ceil', 'round', 'trunc'])}`
  const [int, small] = [() => g.column(rows, 'int'), () => constants.small(g)]
  const part = g.pick(['Month', 'Date', 'Hours', 'FullYear'])
  return g.run(
    () =>
      one(
        g.column(rows, 'date'),
        (a) => `(${rounding}(${a}?.getUTC${part}() / ${g.pick([3, 7, 10])}) + ${small()})`,
      ),
    () =>
      both(
        int(),
        int(),
        (a, b) =>
          `(${b} ${g.pick(['>', '<', '!==', '>='])} 0 ? ${rounding}(${a} / ${b} * 100) : ${small()})`,
      ),
    () =>
      both(
        int(),
        int(),
        (a, b) =>
          `(${rounding}((${a} - ${b}) * ${g.pick([0.35, 1.05, -0.5])}) ${g.pick(['* 10', '/ 100', '- 1'])})`,
      ),
    () =>
      one(aggregate(g, rows, depth), (a) => {
        return `((n) => (n >= ${g.pick([3, 18])} ? ${small()} : n > ${g.pick([0, 1, -2])} ? ${small()} : n))(${a})`
      }),
  )
}

function aggregate(g, rows, depth) {
  const many = rows.length < 3 && g.relation(rows, 'many')
  if (!many) return undefined
  const { path, item } = many
  const list = g.below(2) ? `${path}.filter((${item}) => ${g.test(many.rows, depth - 1)})` : path
  // Only integers are summed: a sum of fractions depends on the order of the rows.
  const amount = `(${g.column(many.rows, 'int') || 1} ?? 0)`
  return g.pick([
    `${list}.length`,
    `${list}.reduce((sum, ${item}) => sum + ${amount}, ${g.pick([0, 5])})`,
    `${list}.map((${item}) => ${amount}).reduce((sum, n) => (n > 1 ? sum - n : sum), 0)`,
  ])
}

export function big(g, rows, depth) {
  const column = () => g.column(rows, 'big')
  if (depth <= 0) return column()
  const small = () => g.pick(['1n', '2n', '(-3n)', '0n'])
  return g.run(
    column,
    () => one(column(), (a) => `(${a} ${g.pick(['+', '-', '*', '/'])} ${small()})`),
    () => one(column(), (a) => `(${a} ?? ${small()})`),
    g.sql &&
      (() => both(column(), column(), (a, b) => `(${a} ${g.pick(['+', '-', '/', '%'])} ${b})`)),
  )
}

const ISO_SLICES = ['0, 4', '0, 7', '0, 10', '5, 7', '0, 13', '11, 16', '11, 19', '11', '0, -5']

/** A whole number that is known to be small enough to print. */
const bounded = (g, a) =>
  g.pick([
    `Math.floor(${a} / 3) + 1`,
    `Math.round(${a} * 0.35)`,
    `Math.ceil(${a} / -7)`,
    `(${a} % 100) * 1000`,
    `Math.round(Math.max(-1e15, Math.min(${a} * 1e9 + 0.5, 1e15)))`,
  ])

export function text(g, rows, depth) {
  const column = () => g.column(rows, 'text')
  if (depth <= 0) return column()
  const inner = () => text(g, rows, depth - 1)
  return g.run(
    column,
    column,
    () => picked(g, rows, depth, text, constants.text),
    () => one(column(), (a) => `${a}?.toLowerCase()`),
    () => one(g.column(rows, 'role'), (a) => `${a}?.toLowerCase()`),
    g.sql &&
      (() =>
        one(
          inner(),
          (a) =>
            `${a}?.${g.pick(['trim', 'trimStart', 'trimEnd', 'toUpperCase', 'toLowerCase'])}()`,
        )),
    g.sql &&
      (() => both(inner(), inner(), (a, b) => `\`\${${a}}${g.pick(['', ' ', '_'])}\${${b}}\``)),
    g.sql && (() => one(inner(), (a) => `(${a} + ${constants.text(g)})`)),
    g.sql && (() => one(g.column(rows, 'int'), (a) => `String(${a})`)),
    g.sql && (() => one(g.column(rows, 'int'), (a) => `String(${bounded(g, a)})`)),
    g.sql &&
      (() =>
        one(g.column(rows, 'date'), (a) => `${a}?.toISOString().slice(${g.pick(ISO_SLICES)})`)),
    g.sql && (() => one(inner(), (a) => piece(g, a))),
    g.sql &&
      (() =>
        one(
          inner(),
          (a) =>
            `${a}?.trim().${g.pick(['toLowerCase', 'toUpperCase'])}()${g.pick(['', ".replace(/\\s+/g, '-')", ".replaceAll(' ', '')"])}`,
        )),
    g.slices &&
      (() =>
        one(
          inner(),
          (a) =>
            `${a}?.${g.pick(['slice(1)', 'slice(0, 1)', 'slice(-1)', 'slice(1, -1)', 'substring(2, 0)', 'charAt(1)', '[0]', 'at(1)', 'at(-1)'])}`,
        )),
  )
}

export function date(g, rows, depth) {
  const column = () => g.column(rows, 'date')
  if (depth <= 0) return column()
  return g.run(
    column,
    column,
    () => one(column(), (a) => `(${a} ?? ${constants.date(g)})`),
    () => one(column(), (a) => `new Date(${a}?.getTime() + ${g.pick([1, 86400000, -0.5])})`),
  )
}
