import { expectedOutcome } from '../../calls/oracle/oracle.js'

const relationOf = (model, name) => model.relations.find((relation) => relation.name === name)
const isRequired = ({ list, optional }) => !list && !optional

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]))

/**
 * What a read must give: plain Prisma's answer on the copy, which lacks the hidden rows. `rows` are
 * the copy's. The copy keeps the keys that point at hidden rows, so two things are told to Prisma:
 * that such a relation is null, and that a row is left out if it is required and fetched.
 */
export async function expectedRead({ schema, world, rows, client }, call) {
  const { model, operation, fluent, fetches } = call
  const adapt = (target, args) => adapted({ world, rows, isPlain: call.isPlain }, target, args)
  const fetched = fluent?.relation ?? fetches
  const fetching = fetched && { include: { [fetched.name]: fluent?.args ?? true } }
  const { where } = adapt(model, { where: call.args.where, ...fetching })
  const args = fetched ? { ...call.args, ...(where && { where }) } : adapt(model, call.args)
  const inner =
    fluent &&
    adapted(
      { world, rows, isPlain: call.isPlain },
      fluent.relation.target,
      fluent.args,
      fluent.relation,
    )

  if (!call.isPlain) {
    const calls = [{ ...call, args, fluent: fluent && { ...fluent, args: inner } }]
    return expectedOutcome({ schema, rows, client, calls, writes: false })
  }
  try {
    const found = client[model.delegate][operation](args)
    return { results: [await (fluent ? found[fluent.relation.name](inner) : found)] }
  } catch (error) {
    if (error.name.includes('Validation')) throw error
    return { error }
  }
}

/** Whether each required relation that these arguments fetch of a row is there. */
export function isFetchable(model, { select, include }, row) {
  return Object.entries(select ?? include ?? {}).every(([name, pick]) => {
    const relation = relationOf(model, name)
    if (!relation || !isRequired(relation)) return true
    return !!row[name] && isFetchable(relation.target, pick, row[name])
  })
}

/** `relation` is the one that the arguments are for, if they are not the call's own. */
export function adapted(setting, model, args, relation) {
  if (args === true) return args
  const { rows, isPlain } = setting
  const result = mapValues(args, (value, key) => {
    if (key === 'where') return isPlain && value ? withHiddenAsNull(setting, model, value) : value
    return /^(select|include)$/.test(key) && typeof value === 'object'
      ? selection(setting, model, value)
      : value
  })
  const kept = rows[model.name].filter((row) => isFetchable(model, args, row))
  if (kept.length === rows[model.name].length || (relation && isRequired(relation))) return result
  const where = typeof result.where === 'function' ? { AND: result.where } : result.where
  const AND = [where?.AND ?? [], { serial: { in: serialsOf(kept) } }].flat()
  return { ...result, where: { ...where, AND } }
}

function selection(setting, model, picks) {
  return mapValues(picks, (pick, name) => {
    const relation = relationOf(model, name)
    if (relation) return adapted(setting, relation.target, pick, relation)
    return pick.select ? { select: selection(setting, model, pick.select) } : pick
  })
}

const serialsOf = (rows) => rows.map(({ serial }) => serial)

/** Prisma tests a relation for null by its key alone. */
function withHiddenAsNull(setting, model, filter) {
  if (Array.isArray(filter)) return filter.map((part) => withHiddenAsNull(setting, model, part))
  const { world } = setting
  const [[name, test] = []] = Object.entries(filter)
  if (/^(AND|OR|NOT)$/.test(name)) return { [name]: withHiddenAsNull(setting, model, test) }
  const relation = relationOf(model, name)
  if (!relation) return filter

  const { target, list } = relation
  if (test && test.is !== null && test.isNot !== null) {
    const inside = (inner) => withHiddenAsNull(setting, target, inner)
    return { [name]: list || test.is || test.isNot ? mapValues(test, inside) : inside(test) }
  }
  const orphans = serialsOf(
    world.rows[model.name].filter((row) => world.isHidden(target, row[name])),
  )
  if (orphans.length === 0) return filter
  return test?.isNot === null
    ? { ...filter, serial: { notIn: orphans } }
    : { OR: [filter, { serial: { in: orphans } }] }
}
