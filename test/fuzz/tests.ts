import { decimalTest } from './decimals.js'
import { big, constants, date, number, text } from './expressions.js'
import { guardExpression } from './guards.js'
import { childTest } from './relations.js'
import { patternTest, pieceTest } from './patterns.js'

// Each function returns the source text of a condition, or nothing.

const EQUALITIES = ['===', '!==', '==', '!=']
const ORDERS = ['<', '<=', '>', '>=']
const OPERATORS = ['===', '!==', ...ORDERS, ...EQUALITIES, ...ORDERS]
const SEARCHES = ['includes', 'startsWith', 'endsWith']
const TYPES = ['text', 'int', 'float', 'big', 'decimal', 'bool', 'date', 'role', 'json', 'bytes']

const compare = (g, a, operators, b) =>
  a && b && (g.below(5) < 4 ? `${a} ${g.pick(operators)} ${b}` : `${b} ${g.pick(operators)} ${a}`)
const list = (g, make) =>
  `[${Array.from({ length: g.below(4) }, () => (g.below(6) < 5 ? make(g) : 'null'))}]`
const dot = (g) => (g.below(4) < 3 ? '?.' : '.')
const withValue = (value, use) => value && use(value)

function membership(g, value, make) {
  const values = list(g, make)
  return withValue(value, (a) =>
    g.pick([
      `${values}.includes(${a})`,
      `new Set(${values}).has(${a})`,
      `${values}.indexOf(${a}) ${g.pick(['!== -1', '< 0', '> 0'])}`,
      `${values}.some((each) => each === ${a})`,
    ]),
  )
}

function numberTest(g, rows, depth) {
  const value = number(g, rows, depth)
  return g.run(
    () => compare(g, value, OPERATORS, constants.number(g)),
    () => compare(g, value, OPERATORS, constants.small(g)),
    () => membership(g, value, constants.number),
    () => compare(g, value, OPERATORS, g.pick(['null', 'undefined', "'5'", 'true', '18n'])),
    () => value,
    () => compare(g, g.column(rows, 'int'), OPERATORS, g.column(rows, 'int')),
    g.sql && (() => compare(g, value, OPERATORS, number(g, rows, depth - 1))),
    () =>
      compare(
        g,
        big(g, rows, depth),
        OPERATORS,
        g.below(3) ? constants.big(g) : constants.number(g),
      ),
  )
}

function textTest(g, rows, depth) {
  const value = text(g, rows, depth)
  const word = () => constants.text(g)
  return (
    value &&
    g.run(
      () => compare(g, value, EQUALITIES, word()),
      () =>
        `${value}${dot(g)}${g.pick(SEARCHES)}(${word()})${g.pick(['', '', ' === false', ' !== true'])}`,
      () =>
        `${value}${dot(g)}indexOf(${word()}) ${g.pick(['!== -1', '=== 0', '>= 0', '> 0', '< 0'])}`,
      () => `${value}${dot(g)}length ${g.pick(['> 0', '=== 0', '>= 1', '!== 0', '< 1'])}`,
      () =>
        `${g.pick(['/a/', '/^a/', '/b$/', '/^ab$/', '/^(a|b)$/', '/a\\.c|^b/', '/^a/i', '/^$/'])}.test(${value})`,
      () =>
        `[${word()}, ${word()}].${g.pick(['some', 'every'])}((word) => ${value}?.includes(word))`,
      () => membership(g, value, constants.text),
      () => `${word()}.${g.pick(SEARCHES)}(${value})`,
      () => value,
      () => compare(g, g.column(rows, 'text'), ['===', '!=='], g.column(rows, 'text')),
      () => withValue(g.column(rows, 'text'), (column) => pieceTest(g, column, word())),
      g.sql && (() => patternTest(g, value)),
      g.sql && (() => patternTest(g, value)),
      g.ordersText && (() => compare(g, value, ORDERS, word())),
      g.sql && (() => withValue(text(g, rows, 0), (b) => `${value}?.${g.pick(SEARCHES)}(${b})`)),
      g.sql &&
        (() =>
          compare(
            g,
            `(${value} ?? '')`,
            g.ordersText ? OPERATORS : EQUALITIES,
            withValue(text(g, rows, depth - 1), (b) => `(${b} ?? 'a')`),
          )),
    )
  )
}

function dateTest(g, rows, depth) {
  const value = date(g, rows, depth)
  const column = g.column(rows, 'date')
  const time = () => `${constants.date(g)}.getTime()`
  return (
    column &&
    g.run(
      () => compare(g, value, ORDERS, constants.date(g)),
      () => compare(g, `${column}${dot(g)}getTime()`, OPERATORS, time()),
      () =>
        compare(
          g,
          `(${time()} - ${column}${dot(g)}getTime())`,
          OPERATORS,
          g.pick(['0', '1', '86400000', '0.5']),
        ),
      () =>
        compare(
          g,
          `${column}${dot(g)}get${g.pick(['', 'UTC'])}FullYear()`,
          OPERATORS,
          g.pick(['2000', '1999', '2024', '1969']),
        ),
      () =>
        compare(
          g,
          `${column}${dot(g)}toISOString().slice(0, 10)`,
          OPERATORS,
          g.pick(["'2000-01-01'", "'2000'"]),
        ),
      () => compare(g, column, ORDERS, g.column(rows, 'date')),
      () => {
        const part = (name) => `${column}?.get${g.pick(['', '', 'UTC'])}${name}()`
        const month = compare(g, part('Month'), OPERATORS, g.pick(['0', '1', '2', '11']))
        const day = compare(
          g,
          part(g.pick(['Date', 'Day'])),
          OPERATORS,
          g.pick(['1', '10', '29', '31']),
        )
        return `${part('FullYear')} === ${g.pick([2000, 1999, 2024])} && (${month} ${g.pick(['&&', '||'])} ${day})`
      },
    )
  )
}

function jsonTest(g, rows) {
  const root = g.column(rows, 'json')
  if (!root) return undefined
  const value = root + g.pick(['?.a', '?.a', '', '.a', '?.a?.b', '?.a.b', "?.['x.y']"])
  return g.pick([
    `${value} ${g.pick(['===', '!=='])} ${constants.json(g)}`,
    `${value} == null`,
    value,
    `typeof ${value} === '${g.pick(['string', 'number', 'object', 'boolean', 'undefined'])}'`,
    `(typeof ${value} === 'number' && ${value} ${g.pick(ORDERS)} ${constants.small(g)})`,
    `(typeof ${value} === 'string' && ${value}.${g.pick(SEARCHES)}('a'))`,
    `(Array.isArray(${value}) && ${value}.${g.pick(["includes('a')", 'includes(5)', 'length > 0'])})`,
    `${value}${dot(g)}includes('a')`,
    ...(g.sql
      ? [
          `(Array.isArray(${value}) && ${value}.length > 1)`,
          `(typeof ${value} === 'number' && ${value} * r.int > 1)`,
        ]
      : []),
    `['a', 5, null].includes(${value})`,
  ])
}

function otherTest(g, rows) {
  const anyColumn = () => g.column(rows, g.pick(TYPES))
  const decimal = g.column(rows, 'decimal')
  const isSample = rows[0].model === 'sample'
  return g.run(
    anyColumn,
    () => compare(g, anyColumn(), EQUALITIES, g.pick(['null', 'undefined'])),
    () =>
      compare(
        g,
        g.column(rows, 'bool'),
        EQUALITIES,
        g.pick(['true', 'false', g.column(rows, 'bool')]),
      ),
    () => compare(g, g.column(rows, 'role'), OPERATORS, constants.role(g)),
    () => compare(g, g.column(rows, 'role'), EQUALITIES, g.column(rows, 'role')),
    () => membership(g, g.column(rows, 'role'), constants.role),
    () =>
      withValue(
        g.column(rows, 'role'),
        (a) => `({ USER: ['read'], ADMIN: ['read', 'write'] })[${a}]${dot(g)}includes('write')`,
      ),
    () =>
      withValue(anyColumn(), (a) => `typeof ${a} === '${g.pick(['string', 'number', 'object'])}'`),
    () =>
      withValue(g.relation(rows, 'one'), ({ path }) =>
        g.pick([path, `${path} === null`, `${path} != null`]),
      ),
    () => compare(g, g.column(rows, 'uuid'), EQUALITIES, constants.uuid(g)),
    decimal &&
      (() =>
        `${decimal}${dot(g)}${g.pick(['gt', 'gte', 'lt', 'lte', 'equals'])}(${g.below(5) < 4 ? constants.decimal(g) : g.column(rows, 'decimal') || 1})`),
    decimal && (() => decimalTest(g, rows)),
    decimal && (() => decimalTest(g, rows)),
    isSample && (() => jsonTest(g, rows)),
    isSample && (() => jsonTest(g, rows)),
    isSample &&
      g.lists &&
      (() =>
        g.pick([
          `r.texts.includes(${constants.text(g)})`,
          `r.ints.includes(${constants.number(g)})`,
          `r.roles.length ${g.pick(['> 0', '=== 0'])}`,
          `r.roles.${g.pick(['some', 'every'])}((each) => ${list(g, constants.role)}.includes(each))`,
          `r.ints.every((each) => each !== ${constants.number(g)})`,
        ])),
  )
}

function relationTest(g, rows, depth) {
  const many = rows.length < 3 && g.relation(rows, 'many')
  if (!many) return undefined
  const { path, item } = many
  const callback = () => `(${item}) => ${condition(g, many.rows, depth - 1)}`
  const zero = () => g.pick(['> 0', '=== 0', '>= 1', '!== 0'])
  return g.run(
    () => `${path}.some(${callback()})`,
    () => `${path}.every(${callback()})`,
    () => `${path}.length ${zero()}`,
    () => `${path}.filter(${callback()}).length ${zero()}`,
    () => `${path}.filter(${callback()}).${g.pick(['some', 'every'])}(${callback()})`,
    () => `${path}.find(${callback()})${g.pick(['', ' !== undefined', ' == null'])}`,
    () =>
      withValue(
        g.column(many.rows, 'text'),
        (a) => `${path}.map((${item}) => ${a}).includes(${constants.text(g)})`,
      ),
  )
}

export function singleTest(g, rows, depth) {
  const tests = [numberTest, textTest, otherTest, dateTest, relationTest, otherTest, relationTest]
  // `children` is how many times as likely as another test this one is.
  if (depth > 0 || rows.length === 1) tests.push(...Array(g.children ?? 0).fill(childTest))
  return `(${g.run(...tests.map((test) => () => test(g, rows, depth))) ?? 'true'})`
}

export function condition(g, rows, depth) {
  const single = () => singleTest(g, rows, Math.max(0, depth))
  if (depth <= 0) return single()
  const inner = () => condition(g, rows, depth - 1)
  return g.run(
    single,
    single,
    single,
    () => `(${inner()} && ${inner()})`,
    () => `(${inner()} || ${inner()})`,
    () => `!${inner()}`,
    g.guards && (() => guardExpression(g, rows, inner)),
    () =>
      g.pick([
        `(${inner()} ? ${inner()} : ${inner()})`,
        `(!${inner()} === !${inner()})`,
        `(${inner()} ?? ${inner()})`,
      ]),
  )
}
