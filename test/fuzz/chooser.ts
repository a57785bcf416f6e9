import { FIELDS } from './fields.js'

/**
 * Makes each choice from a tape of numbers. Zero picks the first and plainest option, so shrinking
 * the tape shrinks the predicate.
 */
export function chooser(tape, options = {}) {
  const { fields = FIELDS } = options
  let position = 0
  let names = 0
  const below = (count) => (tape[position++] ?? 0) % count
  const pick = (items) => items[below(items.length)]
  /** Runs one of the options. A falsy one is left out, and one that gives nothing is passed over. */
  const run = (...choices) => {
    const open = choices.filter(Boolean)
    while (open.length > 0) {
      const result = open.splice(below(open.length), 1)[0]()
      if (result) return result
    }
    return undefined
  }
  /** A path from a row in scope to a row, perhaps through to-one relations. */
  const row = (rows) => {
    let { path, model } = rows[below(3) ? rows.length - 1 : below(rows.length)]
    let dot = '.'
    while (fields[model].one && below(4) === 3) {
      const [name, target] = pick(Object.entries(fields[model].one))
      path += dot + name.replace('?', '')
      dot = name.endsWith('?') && below(5) < 4 ? '?.' : '.'
      model = target
    }
    return { prefix: path + dot, model }
  }
  const column = (rows, type) => {
    const { prefix, model } = row(rows)
    return (
      fields[model][type] && !options.without?.includes(type) && prefix + pick(fields[model][type])
    )
  }
  const relation = (rows, kind) => {
    const { prefix, model } = row(rows)
    if (!fields[model][kind]) return undefined
    const [name, target] = pick(Object.entries(fields[model][kind]))
    const item = `x${++names}`
    const path = prefix + name.replace('?', '')
    return { path, item, rows: [...rows, { path: item, model: target }] }
  }
  return { ...options, below, pick, run, column, relation, fresh: () => `v${++names}` }
}
