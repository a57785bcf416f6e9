import { plainArguments } from '../../calls/oracle/arguments.js'
import { filterFor, filtersByOrg, NO_ROW, passes } from '../../calls/oracle/filters.js'
import { adapted, isFetchable } from './reads.js'

const notFound = () => Object.assign(new Error('No visible row.'), { code: 'P2025' })

/**
 * Decides each filter of a write on the visible `rows`, and gives arguments for plain Prisma on the
 * true data that only name rows: several, if a bulk write must go in parts. `named` hears of each
 * row that the call asks to update or delete, and of each that it links. The filters in the result's
 * `include` or `select` are decided on `shown`, the world and rows that the result is read from.
 */
export function plainWrite(setting, { model, operation, args }) {
  const { schema, world, rows, tier, named, shown = { world, rows } } = setting
  const matching = (target, filter, among = rows[target.name]) =>
    among.filter((row) => filter === true || passes(target, filter ?? {}, row))
  const keyOf = (row) => (row ? { serial: row.serial } : NO_ROW)
  const allowed = (target, rule, found) => found.filter((row) => world.allows(target, rule, row))
  const note = (target, rule, row) => (row && named.push({ model: target, rule, row }), row)

  function dataFor(owner, given, row) {
    const entries = Object.entries(given).map(([key, writes]) => {
      const relation = owner.relations.find(({ name }) => name === key)
      if (!relation) return [key, writes]
      const [[name, value]] = Object.entries(writes)
      return [key, nested(relation, name, value, row)]
    })
    return Object.fromEntries(entries)
  }

  const updating = (target, row, data) => dataFor(target, data, note(target, 'update', row))

  function nested(relation, name, value, parent) {
    const { target, list } = relation
    const related = [parent?.[relation.name] ?? []].flat()
    const linking = (filter) => note(target, 'link', matching(target, filter)[0])
    const member = (filter) => matching(target, filter, related)[0]
    const creating = (data) => ({ create: dataFor(target, data) })
    const located = (row, data) => ({ update: { ...(list && { where: keyOf(row) }), data } })
    const each = (change) => (Array.isArray(value) ? value.map(change) : change(value))

    switch (name) {
      case 'create':
        return creating(value)
      case 'createMany':
        return { createMany: value }
      case 'connect':
        return { connect: keyOf(linking(value)) }
      case 'connectOrCreate': {
        const row = linking(value.where)
        return row ? { connect: keyOf(row) } : creating(value.create)
      }
      case 'update':
      case 'upsert': {
        const row = member(value.where)
        if (row) return located(row, updating(target, row, value.data ?? value.update ?? value))
        if (name === 'update') throw notFound()
        return creating(value.create)
      }
      case 'delete':
        if (list) return { delete: each((filter) => keyOf(note(target, 'delete', member(filter)))) }
        if (!note(target, 'delete', member(value))) throw notFound()
        return { delete: true }
      case 'disconnect': {
        const found = [each((filter) => note(target, 'link', member(filter))) ?? []]
          .flat()
          .filter(Boolean)
        return found[0] ? { disconnect: list ? found.map(keyOf) : true } : {}
      }
      case 'set': {
        const hidden = world
          .stored(relation.back.target, parent)
          [relation.name].filter((row) => world.isHidden(target, row))
        for (const row of related) note(target, 'link', row)
        return { set: [...value.map(linking), ...hidden].map(keyOf) }
      }
      case 'updateMany': {
        const found = allowed(target, 'update', matching(target, value.where, related))
        return { updateMany: filtersByOrg(found).map((where) => ({ ...value, where })) }
      }
      case 'deleteMany': {
        // In parts, the first could delete the parent, which may be linked to itself.
        const found = allowed(target, 'delete', matching(target, value, related))
        return { deleteMany: target.key[1] ? filtersByOrg(found) : filterFor(found) }
      }
    }
  }

  const { where, data, create, update, ...rest } = args
  const others = plainArguments(shown.rows, model, 'findMany', adapted(shown, model, rest))
  delete others.where
  const found = matching(model, where).filter((row) => isFetchable(model, args, row))
  // Another extension may narrow the call, and so decide which branch an upsert takes.
  const row = found.find((it) => !tier || it.tier === tier)

  if (operation.startsWith('createMany')) return [{ ...others, data }]
  if (operation === 'create') return [{ ...others, data: dataFor(model, data) }]
  if (operation.includes('Many')) {
    const chosen = allowed(model, data ? 'update' : 'delete', found)
    const inParts = schema.relationMode && chosen[0] && model.key[1]
    const filters = inParts ? filtersByOrg(chosen) : [filterFor(chosen)]
    return filters.map((part) => ({ ...others, ...(data && { data }), where: part }))
  }
  if (operation === 'upsert' && !row) {
    return [{ ...others, where: NO_ROW, update: {}, create: dataFor(model, create) }]
  }
  if (!row) throw notFound()
  if (operation === 'delete') return [{ ...others, where: keyOf(note(model, 'delete', row)) }]
  const changes = updating(model, row, data ?? update)
  return [
    { ...others, where: keyOf(row), ...(data ? { data: changes } : { update: changes, create }) },
  ]
}
