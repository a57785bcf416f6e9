import type { ScalarField } from '../../../ir/model.js'
import { EMPTY, join, raw, sql, subquery, type Sql } from '../../../targets/sql/fragment.js'
import { onRow } from '../../../targets/sql/print.js'
import { ROWS, type GroupingSql } from '../../../targets/sql/sql.js'
import { notSent, sqlOf, UNKNOWN, type Token } from '../statement.js'
import type { TotalsPlan } from './measure.js'

const CLAUSES = ['SELECT', 'FROM', 'GROUP BY', 'HAVING', 'ORDER BY', 'LIMIT', 'OFFSET'] as const

type Part = readonly Token[]

/** Each clause of a SELECT, as the parts between its commas. The WHERE stays in the FROM. */
type Clauses<Item> = { [Name in (typeof CLAUSES)[number]]?: readonly Item[] | undefined }

interface Totalling {
  readonly plan: TotalsPlan
  readonly parts: GroupingSql
  readonly args: readonly unknown[]
}

interface Reshaped {
  readonly statement: Sql
  /** The position in the result of the carrier's count. */
  readonly counter: number
}

/** Prisma's statement with the computed fields in it. Any shape that is not known is refused. */
export function reshape(tokens: Part, totalling: Totalling): Reshaped {
  const isComment = ({ text }: Token): boolean => text.startsWith('/*')
  const clauses = clausesOf(tokens.filter((token) => !isComment(token)))
  const shape = totalling.plan.operation === 'groupBy' ? ofGroups : ofAggregate
  const { statement, counter } = shape(clauses, totalling)
  const comments = tokens.filter(isComment).map(({ text }) => raw(text))
  return { statement: join([statement, ...comments], ' '), counter }
}

function clausesOf(tokens: Part): Clauses<Part> {
  if (tokens[0]?.text !== 'SELECT') notSent(UNKNOWN)
  const clauses: Record<string, Token[][]> = {}
  let parts: Token[][] = []
  for (const token of tokens) {
    const word = token.depth === tokens[0].depth ? token.text : ''
    if (CLAUSES.some((name) => name === word)) {
      parts = clauses[word] ? notSent(UNKNOWN) : (clauses[word] = [[]])
    } else if (word === ',') parts.push([])
    else parts.at(-1)!.push(token)
  }
  return clauses.FROM ? clauses : notSent(UNKNOWN)
}

function selectOf(clauses: Clauses<Sql>): Sql {
  const present = CLAUSES.filter((name) => clauses[name]?.length)
  const texts = present.map((name) => sql`${name} ${join(clauses[name]!)}`)
  return join(texts, ' ')
}

const fragmentsOf = (clauses: Clauses<Part>): Clauses<Sql> =>
  Object.fromEntries(CLAUSES.map((name) => [name, clauses[name]?.map(sqlOf)]))

/** The name of the table whose rows are totalled, and the FROM with our joins after that name. */
function sourceOf({ FROM: from }: Clauses<Part>, joins: Sql): { row: string; from: Sql[] } {
  const [[table, ...rest] = [], ...others] = from!
  if (table?.name === undefined) notSent(UNKNOWN)
  const first = sqlOf([{ ...table, ours: sql`${raw(table.text)}${joins}` }, ...rest])
  return { row: table.text, from: [first, ...others.map(sqlOf)] }
}

/** Whether `COUNT(carrier)` starts at a position, with the carrier under this row's name. */
function countsAt(part: Part, at: number, { carrier }: TotalsPlan, row?: string): boolean {
  const [name, , column, close] = part.slice(at, at + 4)
  const isCarrier = column?.name === carrier.column && column.row === row
  return name?.text === 'COUNT' && isCarrier && close?.text === ')'
}

/** Finds the carrier's count. Where only its place is needed, the counting is taken out. */
function takeCounter(items: Part[], plan: TotalsPlan, row?: string): number {
  const at = items.findIndex((it) => countsAt(it, 0, plan, row) && (it[4]?.text ?? 'AS') === 'AS')
  const item = items[at] ?? notSent(UNKNOWN)
  // Without an output, the count may be all that makes the statement an aggregate.
  const isIdle = !plan.countsCarrier && plan.outputs.length > 0
  if (isIdle && item.length > 4) items[at] = [{ ...item[0]!, text: '0' }, ...item.slice(4)]
  return at
}

/** `SELECT totals FROM (SELECT columns FROM table …) AS sub` */
function ofAggregate(outer: Clauses<Part>, { plan, parts, args }: Totalling): Reshaped {
  const [derived = [], another] = outer.FROM!
  const isDerived = derived[0]?.text === '(' && derived.at(-3)?.text === ')' && derived.at(-1)!.name
  if (!isDerived || another || Object.keys(outer).length !== 2) notSent(UNKNOWN)
  const inner = clausesOf(derived.slice(1, -3))
  const { row, from } = sourceOf(inner, parts.joins)
  const items = [...outer.SELECT!]
  const counter = takeCounter(items, plan)

  // Prisma pages even where it takes every row, and the database then copies each.
  const is = (clause: readonly Part[] | undefined, idle: number): boolean =>
    !clause || (clause[0]!.length === 1 && Number(args[clause[0]![0]!.at ?? -1]) === idle)
  const takesAll = is(inner.LIMIT, -1) && is(inner.OFFSET, 0)
  const unpaged = takesAll && { 'ORDER BY': [], LIMIT: [], OFFSET: [] }
  const rows = { ...fragmentsOf(inner), ...unpaged, FROM: from }
  if (takesAll && parts.directOutputs) {
    const onTable = (token: Token, at: number, item: Part): Token =>
      token.name && item[at - 1]?.text === '(' ? { ...token, text: `${row}.${token.text}` } : token
    const own = items.map((item) => sqlOf(item.map(onTable)))
    const statement = selectOf({ ...rows, SELECT: [...own, ...parts.directOutputs] })
    return { statement: onRow(statement, row), counter }
  }
  const held = selectOf({ ...rows, SELECT: [...rows.SELECT!, ...parts.held] })
  const statement = sql`SELECT ${join([...items.map(sqlOf), ...parts.outputs])}
    FROM ${subquery`${held}${takesAll ? parts.fence : EMPTY}`} AS ${ROWS}`
  return { statement: onRow(statement, row), counter }
}

/** `SELECT totals, keys FROM table … GROUP BY keys …` */
function ofGroups(clauses: Clauses<Part>, { plan, parts, args }: Totalling): Reshaped {
  const { row, from } = sourceOf(clauses, parts.joins)
  // Prisma's own clauses now read the derived table, which must have each column that they name.
  const columns = new Set<string>()
  const onRows = (token: Token): Token => {
    if (token.row !== row) return token
    columns.add(token.text)
    return { ...token, row: ROWS, text: ROWS + token.text.slice(row.length) }
  }
  const moved = (clause: readonly Part[] = []): Part[] => clause.map((part) => part.map(onRows))
  const items = moved(clauses.SELECT)
  let by = moved(clauses['GROUP BY'])
  if (by.length === 0) notSent(UNKNOWN)
  if (plan.groupsByCarrier) {
    const isCarrier = ([column, more]: Part): boolean =>
      column?.row === ROWS && column.name === plan.carrier.column && !more
    const at = items.findIndex(isCarrier)
    if (at < 0 || !by.some(isCarrier)) notSent(UNKNOWN)
    const column = items[at]![0]!
    const name = column.text.slice(ROWS.length + 1)
    items[at] = [{ ...column, text: `${anyValueOf(plan.carrier, column.text)} AS ${name}` }]
    by = by.filter((key) => !isCarrier(key))
  }

  const tests = new Map(plan.tests.map(({ number }, at) => [number, parts.tests[at]!]))
  const untested = new Set(tests.keys())
  const having = moved(clauses.HAVING).map((part) => {
    const tokens = [...part]
    for (let at = 0; at < tokens.length; at++) {
      const isTest = countsAt(tokens, at, plan, ROWS) && tokens[at + 4]?.text === '='
      const number = isTest ? Number(args[tokens[at + 5]?.at ?? -1]) : NaN
      if (!tests.has(number)) continue
      untested.delete(number)
      tokens.splice(at, 6, { ...tokens[at]!, ours: sql`(${tests.get(number)!})` })
    }
    return tokens
  })
  let sorted = 0
  const order = moved(clauses['ORDER BY']).map((part) => {
    const key = countsAt(part, 0, plan, ROWS) && parts.keys[sorted++]
    return key ? [{ ...part[0]!, ours: key }, ...part.slice(4)] : part
  })
  if (untested.size > 0 || sorted !== parts.keys.length) notSent(UNKNOWN)

  const counter = takeCounter(items, plan, ROWS)
  const held = selectOf({ SELECT: [...[...columns].map(raw), ...parts.held], FROM: from })
  const statement = selectOf({
    ...fragmentsOf({ ...clauses, HAVING: having, 'ORDER BY': order }),
    SELECT: [...items.map(sqlOf), ...parts.outputs],
    FROM: [sql`${subquery`${held}${parts.fence}`} AS ${ROWS}`],
    'GROUP BY': [...by.map(sqlOf), ...parts.groups],
  })
  return { statement: onRow(statement, row), counter }
}

/** Something that Prisma can read as a value of the field. */
function anyValueOf({ type }: ScalarField, column: string): string {
  if (type === 'DateTime') return `MIN(${column})`
  return type === 'String' ? "''" : '0'
}
