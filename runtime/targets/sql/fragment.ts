import type { Model } from '../../ir/model.js'

/** What every driver, and Prisma's raw queries, can bind. Only `@db.Timestamptz` needs a `Date`. */
export type SqlValue = string | number | boolean | Date | string[] | number[]

export type Table = Pick<Model, 'table' | 'namespace'>

/** What a fragment names without spelling it, since that depends on the statement around it. */
type Reference =
  // `given` is its position among the values of a statement that someone else has written.
  | { readonly kind: 'value'; readonly value: SqlValue; readonly given?: number }
  // A column of the row that the statement is on. The fragment's text is its quoted name.
  | { readonly kind: 'column'; readonly column: string }
  | { readonly kind: 'table'; readonly table: Table }

/**
 * A fragment of SQL. It carries its own values and never changes, so it can be repeated or dropped
 * with no bookkeeping. `print.ts` turns it into text.
 */
export class Sql {
  readonly parts: readonly (string | Sql)[]
  readonly reference: Reference | undefined
  readonly hasSubquery: boolean
  /** About how many characters it prints as. */
  readonly length: number
  readonly valueCount: number

  constructor(parts: Sql['parts'], reference?: Reference, hasSubquery = false) {
    let length = reference ? 3 : 0
    let valueCount = reference?.kind === 'value' ? 1 : 0
    for (const part of parts) {
      length += part.length
      if (typeof part === 'string') continue
      valueCount += part.valueCount
      hasSubquery ||= part.hasSubquery
    }
    this.parts = parts
    this.reference = reference
    this.hasSubquery = hasSubquery
    this.length = length
    this.valueCount = valueCount
  }

  toString(): never {
    throw new TypeError('A fragment belongs in an sql`…` template, and not in a string.')
  }
}

type Inserted = Sql | string | number | bigint

/** Admits constants such as `'AND' | 'OR'`, and no `string`, which could be a user's. */
type Checked<Parts> = { [At in keyof Parts]: string extends Parts[At] ? never : Parts[At] }

const unfolded = new WeakMap<TemplateStringsArray, string[]>()

/** The tag for SQL. A backslash is plain text, and a line break with its indentation is one space. */
export function sql<const Parts extends readonly Inserted[]>(
  template: TemplateStringsArray,
  ...inserted: Checked<Parts>
): Sql {
  let texts = unfolded.get(template)
  if (!texts) unfolded.set(template, (texts = template.raw.map((it) => it.replace(/\n */g, ' '))))
  const parts: (string | Sql)[] = [texts[0]!]
  for (const part of inserted as readonly Inserted[]) {
    parts.push(part instanceof Sql ? part : `${part}`, texts[(parts.length + 1) / 2]!)
  }
  return new Sql(parts)
}

/** The tag for every SELECT, which it puts in parentheses. */
export const subquery: typeof sql = (template, ...inserted) =>
  new Sql(['(', sql(template, ...(inserted as readonly Sql[])), ')'], undefined, true)

/** Text that we have made safe ourselves, such as a quoted name. */
export const raw = (text: string): Sql => new Sql([text])

export const bind = (value: SqlValue): Sql => new Sql([], { kind: 'value', value })

export function join(parts: readonly Sql[], separator: ', ' | ' ' | ` ${string} ` = ', '): Sql {
  const joined: (string | Sql)[] = []
  for (const part of parts) joined.push(joined.length > 0 ? separator : '', part)
  return new Sql(joined)
}

export const EMPTY = sql``
export const NULL = sql`NULL`
export const ALWAYS = sql`1 = 1`
export const NEVER = sql`1 = 0`

export const OPERATORS = { eq: '=', ne: '<>', lt: '<', lte: '<=', gt: '>', gte: '>=' } as const

export const not = (negated: boolean): 'NOT ' | '' => (negated ? 'NOT ' : '')

export const among = (value: Sql, items: readonly Sql[], negated: boolean): Sql =>
  sql`${value} ${not(negated)}IN (${join(items)})`

/** One key as it is, and several as a row. */
export const tuple = (keys: readonly Sql[]): Sql =>
  keys.length === 1 ? keys[0]! : sql`(${join(keys)})`

export function equalKeys(a: readonly Sql[], b: readonly Sql[]): Sql {
  const tests = a.map((key, at) => sql`${key} = ${b[at]!}`)
  return join(tests, ' AND ')
}

type Replace = (part: Sql) => Sql | undefined

/** The texts, and the fragments that are references, in order. A chain of arms is too deep to recurse. */
export function leavesOf(root: Sql, replace?: Replace): (string | Sql)[] {
  const leaves: (string | Sql)[] = []
  const pending: (string | Sql)[] = [root]
  for (let next; (next = pending.pop()) !== undefined;) {
    const replacement = typeof next !== 'string' && replace?.(next)
    if (replacement) leaves.push(replacement)
    else if (typeof next === 'string' || next.reference) leaves.push(next)
    else for (let at = next.parts.length - 1; at >= 0; at--) pending.push(next.parts[at]!)
  }
  return leaves
}

/** A copy in which each part that `replace` has an answer for is that answer. */
export const replacing = (root: Sql, replace: Replace): Sql =>
  new Sql(leavesOf(root, replace), undefined, root.hasSubquery)

/** The columns of the statement's row that a fragment reads, and the tables that its subqueries read. */
export function readsOf(root: Sql): { columns: Set<string>; tables: Table[] } {
  const reads = { columns: new Set<string>(), tables: [] as Table[] }
  for (const leaf of leavesOf(root)) {
    const reference = typeof leaf === 'string' ? undefined : leaf.reference
    if (reference?.kind === 'column') reads.columns.add(reference.column)
    else if (reference?.kind === 'table') reads.tables.push(reference.table)
  }
  return reads
}
