const sets = new WeakMap()
const setOf = (list) => sets.get(list) ?? sets.set(list, new Set(list)).get(list)

const OPERATORS = {
  gte: (value, bound) => value >= bound,
  lte: (value, bound) => value <= bound,
  in: (value, list) => setOf(list).has(value),
}

/**
 * Whether a loaded row passes a filter of objects and untransformed functions. A row on which a
 * function throws passes neither it nor its negation, so `negated` says which answer fails it.
 */
export function passes(model, filter, row, negated = false) {
  if (typeof filter === 'function') {
    try {
      return Boolean(filter(row))
    } catch {
      return negated
    }
  }
  return Object.entries(filter).every(([key, value]) => {
    const parts = [value].flat()
    if (key === 'AND') return parts.every((part) => passes(model, part, row, negated))
    if (key === 'OR') return parts.some((part) => passes(model, part, row, negated))
    if (key === 'NOT') return !parts.some((part) => passes(model, part, row, !negated))
    if (key === 'orgId_id') return passes(model, value, row)
    const relation = model.relations.find(({ name }) => name === key)
    if (relation) return relationPasses(relation, value, row[key], negated)
    if (typeof value !== 'object') return row[key] === value
    return Object.entries(value).every(([name, operand]) => OPERATORS[name](row[key], operand))
  })
}

function relationPasses({ target }, filter, related, negated) {
  const rows = [related ?? []].flat()
  const some = (inner, flips) => rows.some((row) => passes(target, inner, row, negated !== flips))
  if (filter.every) return rows.every((row) => passes(target, filter.every, row, negated))
  const excluded = filter.none ?? filter.isNot
  return excluded ? !some(excluded, true) : some(filter.some ?? filter.is ?? filter, false)
}

export const NO_ROW = { serial: -1 }

/** A plain filter for exactly these rows. Ranges keep it far below the bind limit. */
export function filterFor(rows) {
  const ranges = []
  for (const { serial } of rows) {
    if (ranges.at(-1)?.lte === serial - 1) ranges.at(-1).lte = serial
    else ranges.push({ gte: serial, lte: serial })
  }
  return ranges.length > 0 ? { AND: [{ OR: ranges.map((serial) => ({ serial })) }] } : NO_ROW
}

const ROWS_PER_PART = 250

/**
 * Between the statements of a write, Prisma names rows by `orgId IN (…) AND id IN (…)`. That holds
 * for other rows too, and repeats a row if it is split. So it gets a few rows of one tenant at a time.
 */
export function filtersByOrg(rows) {
  const parts = []
  for (const orgId of new Set(rows.map((row) => row.orgId))) {
    const own = rows.filter((row) => row.orgId === orgId)
    while (own.length > 0) parts.push(own.splice(0, ROWS_PER_PART))
  }
  return parts.map(filterFor)
}
