import type { ScalarField } from '../../../ir/model.js'
import { HOLE, quote, type Dialect } from '../../../targets/sql/template/context.js'
import { NAME, notSent, UNKNOWN, type Statement } from '../rewrite.js'
import type { TotalsPlan, TotalsSql } from './measure.js'
import { ROWS } from './sql.js'

const TOKEN = new RegExp(
  String.raw`${NAME}|'[^']*'|/\*[^]*?\*/|(?<value>\?|\$\d+)|[(),]|(?:^| )(?<clause>SELECT|FROM|GROUP BY|HAVING|ORDER BY|LIMIT|OFFSET) `,
  'g',
)
const PATH = String.raw`${NAME}(?:\.${NAME})*`
const TABLE = new RegExp(`^${PATH}`)
const VALUE = `${HOLE}a(\\d+)${HOLE}`

const HELD = new RegExp(String.raw`${ROWS}\.(\w+)`, 'g')

const named = (held: TotalsSql['held']): string[] =>
  [...held].map(([name, sql]) => `${sql} AS ${name}`)

const FENCES: Record<Dialect, string> = {
  postgresql: ' OFFSET 0',
  sqlite: ' LIMIT -1 OFFSET 0',
  mysql: ' LIMIT 18446744073709551615',
}

/** Each clause of a SELECT, as the parts between its commas. */
type Clauses = Map<string, string[]>

export interface Reshaped {
  /** A template in which the hole `a3` is the statement's own value at that index. */
  readonly template: string
  /** The name of the table whose rows are totalled. */
  readonly row: string
  /** The position in the result of the carrier's count. */
  readonly counter: number
}

/** Prisma's statement with the computed fields in it. Any shape that is not known is refused. */
export function reshape(statement: Statement, dialect: Dialect, totals: TotalsSql): Reshaped {
  let count = 0
  let comments = ''
  const sql = statement.sql.replace(TOKEN, (text: string, value?: string) => {
    if (!text.startsWith('/*')) return value ? `${HOLE}a${count++}${HOLE}` : text
    comments += ` ${text}`
    return ''
  })
  const clauses = clausesOf(sql.trimEnd())
  const shape = totals.plan.operation === 'groupBy' ? ofGroups : ofAggregate
  const reshaped = shape(clauses, statement.args, dialect, totals)
  if (reshaped.counter < 0) notSent(UNKNOWN)
  return { ...reshaped, template: reshaped.template + comments }
}

function clausesOf(sql: string): Clauses {
  const clauses: Clauses = new Map()
  let parts: string[] | undefined
  let depth = 0
  let start = 0
  for (const { 0: text, index, groups } of sql.matchAll(TOKEN)) {
    const { clause } = groups!
    if (text === '(') depth++
    else if (text === ')') depth--
    if (depth > 0 || !(clause || text === ',')) continue
    if (!parts && (index > 0 || clause !== 'SELECT')) notSent(UNKNOWN)
    parts?.push(sql.slice(start, index).trim())
    start = index + text.length
    if (clause && clauses.has(clause)) notSent(UNKNOWN)
    if (clause) clauses.set(clause, (parts = []))
  }
  if (!parts || !clauses.has('FROM')) notSent(UNKNOWN)
  parts.push(sql.slice(start).trim())
  return clauses
}

const ORDER = ['SELECT', 'FROM', 'GROUP BY', 'HAVING', 'ORDER BY', 'LIMIT', 'OFFSET']

function textOf(clauses: Clauses): string {
  const present = ORDER.filter((name) => clauses.has(name))
  return present.map((name) => `${name} ${clauses.get(name)!.join(', ')}`).join(' ')
}

const rowOf = (clauses: Clauses): string =>
  TABLE.exec(clauses.get('FROM')![0]!)?.[0] ?? notSent(UNKNOWN)

const fromWith = (clauses: Clauses, joins: string): string =>
  clauses
    .get('FROM')!
    .join(', ')
    .replace(TABLE, (table) => table + joins)

/** Prisma quotes for SQLite as it does for MySQL. */
const nameOf = (dialect: Dialect, { column }: ScalarField): string =>
  quote(dialect === 'sqlite' ? 'mysql' : dialect, column)

/** The position of the carrier's count. Where only its place is needed, the counting is taken out. */
function takeCounter(items: string[], count: string, plan: TotalsPlan): number {
  const at = items.findIndex((item) => item === count || item.startsWith(`${count} AS `))
  // Without an output, the count may be all that makes the statement an aggregate.
  const isIdle = !plan.countsCarrier && plan.outputs.length > 0
  if (isIdle && at >= 0 && items[at] !== count) items[at] = `0${items[at]!.slice(count.length)}`
  return at
}

/** `SELECT totals FROM (SELECT columns FROM table …) AS sub` */
function ofAggregate(
  outer: Clauses,
  args: readonly unknown[],
  dialect: Dialect,
  { plan, held, joins, outputs, isFenced }: TotalsSql,
): Reshaped {
  const derived = new RegExp(String.raw`^\(([^]*)\) AS ${NAME}$`).exec(outer.get('FROM')!.join())
  if (!derived || outer.size !== 2) notSent(UNKNOWN)
  const inner = clausesOf(derived[1]!)
  const row = rowOf(inner)
  inner.get('SELECT')!.push(...named(held))
  inner.set('FROM', [fromWith(inner, joins)])

  // Prisma pages even where it takes every row, and the database then copies each.
  const is = (clause: string, idle: number): boolean => {
    const at = new RegExp(`^${VALUE}$`).exec(inner.get(clause)?.[0] ?? '')?.[1]
    return !inner.has(clause) || (at !== undefined && Number(args[Number(at)]) === idle)
  }
  const takesAll = is('LIMIT', -1) && is('OFFSET', 0)
  if (takesAll) for (const clause of ['ORDER BY', 'LIMIT', 'OFFSET']) inner.delete(clause)
  const fence = takesAll && isFenced ? FENCES[dialect] : ''

  const items = outer.get('SELECT')!
  const counter = takeCounter(items, `COUNT(${nameOf(dialect, plan.carrier)})`, plan)
  // Within a derived table, MariaDB runs a relation filter for each row, and never as one set.
  if (dialect === 'mysql' && takesAll && !isFenced) {
    const own = items.map((item) =>
      item.replace(new RegExp(`\\((${NAME})\\)`), (_, name: string) => `(${row}.${name})`),
    )
    const direct = outputs.map((sql) =>
      sql.replace(HELD, (_, name: string) => `(${held.get(name)})`),
    )
    return { template: textOf(inner.set('SELECT', [...own, ...direct])), row, counter }
  }
  const template = `SELECT ${[...items, ...outputs].join(', ')} FROM (${textOf(inner)}${fence}) AS ${ROWS}`
  return { template, row, counter }
}

/** `SELECT totals, keys FROM table … GROUP BY keys …` */
function ofGroups(
  clauses: Clauses,
  args: readonly unknown[],
  dialect: Dialect,
  { plan, held, joins, groups, outputs, tests, keys, isFenced }: TotalsSql,
): Reshaped {
  const row = rowOf(clauses)
  const from = fromWith(clauses, joins)
  const name = nameOf(dialect, plan.carrier)
  const carrier = `${ROWS}.${name}`
  const standIn = `COUNT(${carrier})`

  const columns = new Set<string>()
  const readingRows = (clause: string): string[] =>
    (clauses.get(clause) ?? []).map((part) =>
      part.replace(new RegExp(PATH, 'g'), (path) => {
        if (!path.startsWith(`${row}.`)) return path
        columns.add(path)
        return ROWS + path.slice(row.length)
      }),
    )
  const items = readingRows('SELECT')
  let by = readingRows('GROUP BY')
  if (by.length === 0) notSent(UNKNOWN)
  if (plan.groupsByStandIn) {
    const at = items.indexOf(carrier)
    if (at < 0 || !by.includes(carrier)) notSent(UNKNOWN)
    items[at] = `${anyValueOf(plan.carrier, carrier)} AS ${name}`
    by = by.filter((key) => key !== carrier)
  }

  const untested = new Set(tests.keys())
  const having = readingRows('HAVING').map((part) =>
    part.replace(
      new RegExp(String.raw`(COUNT\(${ROWS}\.${NAME}\)) = ${VALUE}`, 'g'),
      (text, count: string, at: string) => {
        const number = Number(args[Number(at)])
        if (count !== standIn || !tests.has(number)) return text
        untested.delete(number)
        return `(${tests.get(number)})`
      },
    ),
  )
  let sorted = 0
  const order = readingRows('ORDER BY').map((part) => {
    const key = part.startsWith(`${standIn} `) && keys[sorted++]
    return key ? key + part.slice(standIn.length) : part
  })
  if (untested.size > 0 || sorted !== keys.length) notSent(UNKNOWN)

  const fence = isFenced ? FENCES[dialect] : ''
  const rows = `(SELECT ${[...columns, ...named(held)].join(', ')} FROM ${from}${fence}) AS ${ROWS}`
  const counter = takeCounter(items, standIn, plan)
  clauses.set('SELECT', [...items, ...outputs]).set('FROM', [rows])
  clauses.set('GROUP BY', [...by, ...groups])
  if (having.length > 0) clauses.set('HAVING', having)
  if (order.length > 0) clauses.set('ORDER BY', order)
  return { template: textOf(clauses), row, counter }
}

/** Something that Prisma can read as a value of the field. */
function anyValueOf({ type }: ScalarField, column: string): string {
  if (type === 'DateTime') return `MIN(${column})`
  return type === 'String' ? "''" : '0'
}
