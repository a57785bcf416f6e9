import { filterFor, filtersByOrg, NO_ROW, passes } from './filters.js'

const BY_UNIQUE_KEY = /^(findUnique|(update|upsert|delete)$)/

const prismaError = (code) => Object.assign(new Error('No row passes the filter.'), { code })

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]))

/**
 * Decides every filter of a call in memory, and gives arguments that only name rows. Prisma is not
 * trusted to apply a filter beside a unique key or on a to-one write, so those get no filter at all.
 */
export function plainArguments(rows, model, operation, args) {
  const matching = (target, filter) =>
    rows[target.name].filter((row) => passes(target, filter, row))
  const many = (target, filter) => filterFor(matching(target, filter))
  const unique = (target, filter) => {
    const [row] = matching(target, filter)
    return row ? { serial: row.serial } : NO_ROW
  }
  const relationOf = (owner, key) => owner.relations.find(({ name }) => name === key)

  function read(target, given, where = many) {
    return mapValues(given, (value, key) => {
      if (key === 'where') return where(target, value)
      if (key === 'cursor') return unique(target, value)
      if (key === 'having') return { rank: { in: matching(target, value).map(({ rank }) => rank) } }
      if (key === 'orderBy') return columnOrder(value)
      return key === 'select' || key === 'include' ? selection(target, value) : value
    })
  }

  function selection(owner, given) {
    return mapValues(given, (value, key) => {
      if (key === '_count') return { select: selection(owner, value.select) }
      return value === true ? value : read(relationOf(owner, key).target, value)
    })
  }

  function listWrite({ target }, name, value) {
    if (name === 'deleteMany') return filtersByOrg(matching(target, value))
    if (name === 'updateMany') {
      return filtersByOrg(matching(target, value.where)).map((where) => ({ ...value, where }))
    }
    if (Array.isArray(value)) return value.map((item) => unique(target, item))
    return value.where ? write(target, value, unique) : unique(target, value)
  }

  function singleWrite(relation, name, value, related) {
    if (name.startsWith('connect')) return { [name]: listWrite(relation, name, value) }
    if (name === 'update' && !value.where) return { update: data(relation.target, value, related) }
    const isMatch = related && passes(relation.target, value.where ?? value, related)
    if (name === 'disconnect') return isMatch ? { disconnect: true } : {}
    // The row that fails the filter keeps the unique key that the new one would need.
    if (name === 'upsert' && related && !isMatch && !relation.fields) throw prismaError('P2002')
    if (name === 'upsert') return isMatch ? { update: value.update } : { create: value.create }
    if (!isMatch) throw prismaError('P2025')
    return name === 'delete' ? { delete: true } : { update: value.data }
  }

  function data(owner, given, row) {
    return mapValues(given, (writes, key) => {
      const relation = relationOf(owner, key)
      if (!relation) return writes
      const [[name, value]] = Object.entries(writes)
      if (relation.list) return { [name]: listWrite(relation, name, value) }
      return singleWrite(relation, name, value, row?.[key])
    })
  }

  function write(target, given, where) {
    const plain = read(target, given, where)
    const [row] = given.where && where === unique ? matching(target, given.where) : []
    if (given.data && !Array.isArray(given.data)) plain.data = data(target, given.data, row)
    if (given.update) plain.update = row ? data(target, given.update, row) : {}
    return plain
  }

  return write(model, args, BY_UNIQUE_KEY.test(operation) ? unique : many)
}

/** A key function below the top of a call reads one column, which a stand-in row reveals. */
function columnOrder(order) {
  const { key, direction } = typeof order === 'function' ? { key: order, direction: 'asc' } : order
  return key ? { [key(new Proxy({}, { get: (_, name) => name }))]: direction } : order
}
