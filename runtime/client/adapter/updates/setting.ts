import type { StoredField, Update } from '../../../ir/update.js'
import { columnOf, tableOf } from '../../../targets/sql/tables/rows.js'
import { piecesOf, quote, type Context } from '../../../targets/sql/template/context.js'
import { renderUpdate } from '../../../targets/sql/updates/assignments.js'
import { failureIn, type Failures } from '../../../targets/sql/updates/failure.js'
import type { WriteCall } from '../../updates/pending.js'
import type { Setting } from '../tickets.js'

interface Item {
  readonly column: string
  readonly sql: string
  /** The column as the SQL of the other items names it. */
  readonly old: string
}

/** The SQL of an update's values, for a ticket. */
export function settingOf(
  context: Context,
  update: Update,
  standIn: StoredField,
  call: WriteCall,
): Setting {
  const { dialect } = context
  const failures: Failures = []
  const items = renderUpdate(context, update, failures).map((sql, at): Item => {
    const { field } = update.assignments[at]!
    return { column: field.column, sql, old: columnOf(context, context.rows[0]!, field) }
  })
  const ordered = dialect === 'mysql' ? readersFirst(items) : items
  const list = (ordered ?? items)
    .map(({ column, sql }) => `${quote(dialect, column)} = ${sql}`)
    .join(', ')
  return {
    table: update.model.table,
    list: piecesOf(context, list),
    columns: items.map(({ column }) => column),
    standIn: standIn.column,
    isCircular: !ordered,
    readsOwnTable: list.includes(`${tableOf(context, update.model)} AS `),
    call,
    explain: (error) => failureIn(error, failures),
  }
}

/** MySQL assigns from left to right. Gives an order in which no item reads a new value, if there is one. */
function readersFirst(items: readonly Item[]): Item[] | undefined {
  const ordered: Item[] = []
  for (const left = new Set(items); left.size > 0;) {
    const isRead = (item: Item): boolean =>
      [...left].some((it) => it !== item && it.sql.includes(item.old))
    const next = [...left].find((item) => !isRead(item))
    if (!next) return undefined
    left.delete(next)
    ordered.push(next)
  }
  return ordered
}
