const actsOn = ({ onDelete, onUpdate }) => onDelete !== 'Restrict' || onUpdate !== 'Restrict'

/**
 * MariaDB deletes row by row, and does not count a row that an earlier one's cascade took. So the
 * count depends on the order of the rows, whatever the filter.
 */
export function hasUnreliableCount({ provider, relationMode }, { model, operation }) {
  const cascadesToItself = ({ target, onDelete }) => target === model && onDelete === 'Cascade'
  const isNative = provider === 'mysql' && !relationMode
  return isNative && operation === 'deleteMany' && model.relations.some(cascadesToItself)
}

/**
 * The tables that plain Prisma gets wrong after a bulk write, whatever the filter. It emulates an
 * action on rows with a composite key by `orgId IN (…) AND id IN (…)`, so what becomes of them, and
 * of their own children, depends on how the written rows are grouped.
 */
export function unreliableTables(schema, { calls, features }) {
  const { model, operation } = calls.at(-1)
  const isBulk = /^(update|delete)Many/.test(operation) && model.key.length > 1
  if (!schema.relationMode || !(isBulk || features.has('nested deleteMany'))) return []

  const reached = new Set([model])
  const unreliable = new Set()
  for (const child of schema.models) {
    const keys = child.relations.filter((relation) => relation.fields && actsOn(relation))
    for (const { target } of keys.filter(({ target }) => !isBulk || reached.has(target))) {
      reached.add(child)
      if (child.key.length > 1 || unreliable.has(target)) unreliable.add(child)
    }
  }
  return [...unreliable].map(({ table }) => table)
}
