import { HIDDEN_TENANT } from './rows.js'
import { foreignKeysOf, LIKES, MODELS } from './schema.js'

const valuesAt = (row, columns) => JSON.stringify(columns.map((name) => row[name]))

/** What a row holds of keys of other rows, as `[model, columns]`. */
function keysIn({ table }) {
  if (table === LIKES.table) return Object.entries(LIKES.sides).map(([name, to]) => [to, [name]])
  const model = MODELS.find((each) => each.table === table)
  return foreignKeysOf(model).map(({ target, fields }) => [target, fields])
}

/** How a call's changes to these `rows` go against the rules, if they do. */
export function trespass(rows, changes, rules) {
  const [removed, added] = [changes.removed, changes.added].map((lines) =>
    lines.map((line) => JSON.parse(line)),
  )
  const isHidden = ({ tenant }) => tenant === HIDDEN_TENANT
  const linksToHidden = (row) =>
    keysIn(row)
      .filter(([{ table, key }, columns]) =>
        rows.some(
          (it) =>
            it.table === table && isHidden(it) && valuesAt(it, key) === valuesAt(row, columns),
        ),
      )
      .map(([, columns]) => `${row.table} ${columns} ${valuesAt(row, columns)}`)

  if (removed.some(isHidden)) return 'hidden row changed'
  if (removed.some((row) => row.table === LIKES.table && linksToHidden(row)[0])) {
    return 'hidden row unlinked'
  }
  // A row that pointed at a hidden one may be changed in other columns.
  const former = removed.flatMap(linksToHidden)
  for (const link of added.flatMap(linksToHidden)) {
    if (!former.includes(link)) return 'hidden row linked'
    former.splice(former.indexOf(link), 1)
  }
  return rules.includes('write') && added.some(isHidden) ? 'write rule broken' : undefined
}
