import { expr } from 'prisma-expressionify'

// The rules that are tried on a column, made from the values that the client read from it. Each is
// `[label, predicate]`.

const distinct = (values) => [...new Set(values)]
const filler = (make) => Array.from({ length: 120 }, (_, at) => make(at + 3000))

/** `read` gives a number, a bigint or text. A row with null is left out, to keep the two apart. */
function comparisons(name, read, goals) {
  return distinct(goals).flatMap((goal) => [
    [`< ${goal}`, expr((row) => row[name] !== null && read(row[name]) < goal)],
    [`> ${goal}`, expr((row) => row[name] !== null && read(row[name]) > goal)],
    [`=== ${goal}`, expr((row) => row[name] !== null && read(row[name]) === goal)],
  ])
}

function memberships(name, read, goals, many) {
  const some = goals.filter((_, at) => at % 3 !== 1)
  return [some, [...some, ...many]].flatMap((list) => [
    [`in ${list.length}`, expr((row) => row[name] !== null && list.includes(read(row[name])))],
    [`not in ${list.length}`, expr((row) => row[name] !== null && !list.includes(read(row[name])))],
  ])
}

function listTests(list, read, goals) {
  if (!list) return []
  return [
    ['list is empty', expr((row) => row[list].length === 0)],
    ['list has one of', expr((row) => row[list].some((item) => goals.includes(read(item))))],
    ['list has a greater', expr((row) => row[list].some((item) => read(item) > goals[0]))],
    ...goals.map((goal) => [
      `list has ${goal}`,
      expr((row) => row[list].some((item) => read(item) === goal)),
    ]),
  ]
}

const same = expr((value) => value)
const time = expr((date) => date.getTime())
const toNumber = expr((decimal) => decimal.toNumber())

/** What a value is compared and sorted by. */
export const READERS = {
  Int: same,
  BigInt: same,
  Float: same,
  String: same,
  DateTime: time,
  Decimal: toNumber,
}

function ordered({ name, list }, read, goals, many) {
  return [
    ...comparisons(name, read, goals),
    ...memberships(name, read, goals, many),
    ...listTests(list, read, goals),
  ]
}

const RULES = {
  Int(column, values) {
    const { name } = column
    const goals = [...values, Math.min(...values) - 1, Math.max(...values) + 1, 0.5, 1, 24, 70]
    return [
      ...ordered(column, same, goals, filler(Number)),
      ['minus', expr((row) => row[name] !== null && row[name] - row.id - 1 < 0)],
      ['squared', expr((row) => row[name] !== null && row[name] * row[name] > 1000)],
      ['as text', expr((row) => row[name] !== null && `${row[name]}`.length === 1)],
    ]
  },
  BigInt(column, values) {
    const { name } = column
    return [
      ...ordered(
        column,
        same,
        [...values, -1n, 2n ** 63n, 2n ** 64n - 2n, 2n ** 64n],
        filler(BigInt),
      ),
      ['minus', expr((row) => row[name] !== null && row[name] - BigInt(row.id) - 1n < 0n)],
      ['squared', expr((row) => row[name] !== null && row[name] * row[name] > 1000n)],
    ]
  },
  Float(column, values) {
    const { name } = column
    const near = [0.1, Math.fround(0.1), 0.1000000001, 16777217, 33554450, 1e39, 1e-50]
    return [
      ...ordered(column, same, [...values, ...near], filler(Number)),
      ['times', expr((row) => row[name] !== null && row[name] * (row.id + 1) === 0.1)],
      ['plus', expr((row) => row[name] !== null && row[name] + row.id > 16777218)],
    ]
  },
  Decimal(column, values) {
    const { name, list } = column
    const goals = distinct([
      ...values.map((value) => value.toFixed()),
      '0.105',
      '1e-50',
      '1e36',
      '-1e70',
    ])
    return [
      ...ordered(column, toNumber, values.map(toNumber), []),
      ...goals.flatMap((goal) => [
        [`lt ${goal}`, expr((row) => row[name]?.lt(goal))],
        [`gt ${goal}`, expr((row) => row[name]?.gt(goal))],
        [`equals ${goal}`, expr((row) => row[name]?.equals(goal))],
      ]),
      ['equals one of', expr((row) => goals.some((goal) => row[name]?.equals(goal)))],
      ['gt an Int', expr((row) => row[name]?.gt(row.id))],
      ['plus', expr((row) => row[name] !== null && row[name].toNumber() + row.id > 24)],
      ...(list
        ? [['list has', expr((row) => row[list].some((item) => item.equals(goals[1])))]]
        : []),
    ]
  },
  DateTime(column, values) {
    const { name } = column
    const times = values.map(time)
    const goals = [
      ...times,
      times[1] + 1,
      times[2] - 1,
      Date.UTC(1970, 0, 1, 10),
      Date.UTC(2024, 1, 29, 3),
    ]
    const date = new Date(times[2])
    return [
      ...ordered(column, time, goals, filler(Number)),
      ['>= a date', expr((row) => row[name] !== null && row[name] >= date)],
      ['hours', expr((row) => row[name]?.getUTCHours() === date.getUTCHours())],
      ['day', expr((row) => row[name]?.getUTCDate() === date.getUTCDate())],
      ['plus', expr((row) => row[name] !== null && row[name].getTime() + row.id > times[2] + 5)],
    ]
  },
  String(column, values) {
    const { name } = column
    const goals = [...values, values[1].toUpperCase(), values[1].trim(), `${values[1]}xyz`]
    return [
      ...ordered(column, same, goals, filler(String)),
      ...distinct([values[1].slice(0, 1), values[1].slice(-1)]).flatMap((part) => [
        [`starts with ${part}`, expr((row) => row[name]?.startsWith(part))],
        [`ends with ${part}`, expr((row) => row[name]?.endsWith(part))],
        [`includes ${part}`, expr((row) => row[name]?.includes(part))],
      ]),
      ['is truthy', expr((row) => !!row[name])],
      ['length', expr((row) => row[name]?.length === values[1].length)],
      ['lower case', expr((row) => row[name]?.toLowerCase() === values[1].toLowerCase())],
    ]
  },
  Boolean: ({ name, twin, list }) => [
    ['is true', expr((row) => row[name])],
    ['is false', expr((row) => row[name] === false)],
    ['is not true', expr((row) => row[name] !== true)],
    ['equals its twin', expr((row) => row[name] === row[twin])],
    ['as a number', expr((row) => (row[name] ? 10 : 0) + row.id > 12)],
    ...(list ? [['list has', expr((row) => row[list].includes(false))]] : []),
  ],
  Json: ({ name, list }) => [
    ...(list ? [['list is empty', expr((row) => row[list].length === 0)]] : []),
    ...(list ? [['list has', expr((row) => row[list].some((item) => item?.a === 1))]] : []),
    ['key equals', expr((row) => row[name]?.a === 1)],
    ['key is text', expr((row) => row[name]?.a === '1')],
    ['key is greater', expr((row) => typeof row[name]?.a === 'number' && row[name].a > row.id)],
    ['is an array', expr((row) => Array.isArray(row[name]))],
  ],
  Bytes: () => [],
}

export function rulesOn(column, rows) {
  const { name, type } = column
  const values = rows.slice(0, column.values.length).map((row) => row[name])
  return [['is null', expr((row) => row[name] === null)], ...RULES[type](column, values)]
}

/** One column against another. */
export function rulesBetween(type, a, b) {
  const read = READERS[type]
  const both = expr((row) => row[a] !== null && row[b] !== null)
  return type === 'Decimal'
    ? [
        [`lt ${b}`, expr((row) => both(row) && row[a].lt(row[b]))],
        [`equals ${b}`, expr((row) => both(row) && row[a].equals(row[b]))],
      ]
    : [
        [`< ${b}`, expr((row) => both(row) && read(row[a]) < read(row[b]))],
        [`=== ${b}`, expr((row) => both(row) && read(row[a]) === read(row[b]))],
      ]
}
