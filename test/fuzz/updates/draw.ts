import { chooser } from '../chooser.js'
import { big, constants, date, number, text } from '../expressions.js'
import { condition, singleTest } from '../tests.js'

const KINDS = {
  Int: 'int',
  Float: 'float',
  BigInt: 'big',
  Decimal: 'decimal',
  String: 'text',
  Boolean: 'bool',
  DateTime: 'date',
}

/** A drawn schema as the grammar's table of what it may read. */
export function fieldsOf(schema) {
  const entryOf = ({ columns, relations }) => {
    const entry = {}
    for (const { name, type } of columns) (entry[KINDS[type] ?? type] ??= []).push(name)
    for (const { name, list, optional, target } of relations) {
      const kind = list ? 'many' : 'one'
      entry[kind] = { ...entry[kind], [optional && !list ? `${name}?` : name]: target.name }
    }
    return entry
  }
  return Object.fromEntries(schema.models.map((model) => [model.name, entryOf(model)]))
}

function newValue(g, rows, { name, type }) {
  const depth = g.pick([0, 1, 1, 2])
  const anyNumber = () => number(g, rows, depth)
  const within = (value, limit) =>
    `(Math.${g.pick(['round', 'floor', 'trunc'])}(${value}) % ${limit})`
  const step = (amounts, operators) => () => {
    const stepped = `r.${name} ${g.pick(operators)} ${g.pick(amounts)}`
    return g.pick([stepped, stepped, `r.${name} === null ? null : ${stepped}`])
  }
  const options = {
    Int: [
      anyNumber,
      () => `Math.round(${anyNumber()})`,
      () => `Math.abs(${within(anyNumber(), 100)})`,
      step([1, 2, 100, '(-1)', 0], '+-*'),
      () => constants.small(g),
    ],
    Float: [anyNumber, anyNumber, step([0.1, 2, 3, '(-2.5)'], '+-*/'), () => constants.number(g)],
    BigInt: [
      () => big(g, rows, depth),
      () => within(anyNumber(), 1e12),
      step(['1n', '2n', '9007199254740993n'], '+-*'),
    ],
    Decimal: [
      anyNumber,
      () => `${within(anyNumber(), 5000)} / ${g.pick([10, 100])}`,
      () => g.column(rows, 'decimal'),
      () => `r.${name}?.${g.pick(['plus', 'minus', 'times'])}(${g.pick(["'0.5'", 2, "'1.15'"])})`,
      () => `new Decimal('${g.pick(['1.5', '0.125', '1e7'])}')`,
    ],
    String: [
      () => text(g, rows, depth),
      () => text(g, rows, depth),
      () => `${text(g, rows, depth)}?.slice(0, 3)`,
      () => g.column(rows, 'Kind'),
      () => constants.text(g),
    ],
    Boolean: [
      () => `!${condition(g, rows, g.below(2))}`,
      () => g.column(rows, 'bool'),
      () => `!r.${name}`,
    ],
    Kind: [
      () => g.column(rows, 'Kind'),
      () => `({ NOTE: 'PAGE', PAGE: 'LINK' })[r.${name}]`,
      () => g.pick(["'NOTE'", "'LINK'"]),
    ],
    DateTime: [
      () => date(g, rows, depth),
      () => date(g, rows, depth),
      () => `new Date(r.${name}?.getTime() + r.serial * ${g.pick([1, 1000, 86_400_000])})`,
      () => constants.date(g),
    ],
  }[type]
  return `(${g.run(...options)})`
}

function entries(g, rows, model) {
  const test = () => condition(g, rows, g.pick([0, 0, 1]))
  const left = [...model.columns]
  const take = (fits = () => true) => {
    const column = g.pick(left.filter(fits))
    return column && left.splice(left.indexOf(column), 1)[0]
  }
  const entry = () => {
    const column = take()
    if (!column) return []
    const value = () => newValue(g, rows, column)
    const plain = () => `${column.name}: ${value()}`
    return g.run(
      plain,
      plain,
      () => `${column.name}: ${value()} ?? undefined`,
      () =>
        `${column.name}: ${test()} ? ${value()} : ${g.pick(['undefined', 'undefined', 'null', `r.${column.name}`])}`,
      () => `${column.name}: ${test()} ? ${value()} : ${value()}`,
      () => `...(${test()} ? { ${plain()} } : {})`,
      () => {
        const other = take(({ type }) => type === column.type)
        return (
          other &&
          `${column.name}: r.${other.name} ?? undefined, ${other.name}: r.${column.name} ?? undefined`
        )
      },
    )
  }
  return `{ ${Array.from({ length: g.pick([1, 1, 2, 2, 3]) }, entry)
    .flat()
    .join(', ')} }`
}

function drawFunction(g, rows, model) {
  const changes = () => entries(g, rows, model)
  const column = g.pick(model.columns)
  const { name } = column
  const test = () => condition(g, rows, 0)
  return g.run(
    ...Array(6).fill(() => `(r) => (${changes()})`),
    () => `(r) => (${test()} ? ${changes()} : ${changes()})`,
    () =>
      `(r) => { if (${test()}) return ${g.pick(['{}', 'undefined', changes()])}; return ${changes()} }`,
    () =>
      `(r) => { const data = ${changes()}; if (${test()}) data.${name} = ${newValue(g, rows, column)}; return data }`,
    () =>
      `(r) => { const helper = (r) => (${changes()}); return { ...helper(r), ...${changes()} } }`,
    () =>
      `(r) => { if (r.serial === ${1 + g.below(16)}) throw new Error('no'); return ${changes()} }`,
  )
}

/** Without `withSql`, only these run. */
function drawPlainFunction(g, model) {
  const { name, type, optional } = g.pick(model.columns.filter((it) => /Int|Float/.test(it.type)))
  const amounts = {
    Int: [1, 2, 100, '(-1)'],
    Float: [0.1, 3, 0.30000000000000004],
    BigInt: ['1n', '2n', '9007199254740993n'],
  }
  const stepped = `r.${name} ${g.pick(type === 'Float' ? '+-*/' : '+-*')} ${g.pick(amounts[type])}`
  const value = optional
    ? `r.${name} === null ? ${g.pick(['null', 'undefined'])} : ${stepped}`
    : stepped
  return `(r) => ({ ${name}: ${value}${g.pick(['', `, name: ${constants.text(g)}`])} })`
}

/** One call with an update function, and the client to make it on. `random` gives numbers in [0, 1). */
export function drawUpdate(random, schema, fields) {
  const tape = Array.from({ length: 400 }, () => Math.floor(random() * 55_440))
  const g = chooser(tape, {
    fields,
    sql: true,
    exact: true,
    ordersText: true,
    slices: true,
    children: 1,
  })
  g.test = (scope, depth) => singleTest(g, scope, depth)
  const model = g.pick(schema.models)
  const rows = [{ path: 'r', model: model.name }]
  const returns = schema.provider === 'mysql' ? 'updateMany' : 'updateManyAndReturn'
  const operation = g.pick(['updateMany', 'updateMany', 'updateMany', returns, 'update', 'upsert'])
  const sql = g.below(10) > 0
  const serial = 1 + g.below(8)
  const where = operation.includes('Many')
    ? g.pick([
        undefined,
        `(r) => r.serial >= ${serial}`,
        `(r) => [${serial}, ${1 + g.below(8)}].includes(r.serial)`,
        sql ? `(r) => ${condition(g, rows, 0)}` : undefined,
      ])
    : undefined
  // The grammar breaks ties by `id`, which here is not always a number, or unique.
  const bySerial = (source) => source?.replace(/\.id\b/g, '.serial')
  return {
    model,
    operation,
    serial,
    sql,
    where: bySerial(where),
    data: bySerial(sql ? drawFunction(g, rows, model) : drawPlainFunction(g, model)),
    extension: g.pick(['none', 'none', 'none', 'none', 'hook', 'hidden', 'checked']),
    grouping: g.pick(['alone', 'alone', 'alone', 'alone', 'interactive', 'batch']),
    isLax: schema.provider === 'mysql' && g.below(2) === 0,
  }
}
