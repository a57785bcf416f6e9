import { COMMON_COLUMNS, ID_TYPES, OTHER_COLUMNS } from './columns.js'

const NAMES = ['Owner', 'Folder', 'Doc', 'Tag']

/**
 * A schema as plain data. Besides its drawn columns each model has `serial`, by which the oracle
 * names a row, `tier`, which only other extensions read, and `edits`, which is only written.
 * Every model has a relation. Keys point at the same model or an earlier one, so tables can be filled in order.
 */
export function drawSchema(g, provider) {
  // Each provider makes the same choices, so that a seed gives the same shape on all of them.
  const schema = {
    provider,
    relationMode: g.chance(0.4) ? 'prisma' : undefined,
    relationJoins: g.chance(0.35) && provider === 'postgresql',
    namespaces: g.chance(0.3) && provider === 'postgresql',
    mapsNames: g.chance(0.5),
    links: [],
  }
  schema.models = NAMES.slice(0, g.pick([3, 3, 4])).map((name) => drawModel(g, schema, name))

  for (const [at, model] of schema.models.entries()) {
    const earlier = schema.models.slice(0, at)
    if (at > 0) addForeignKey(g, schema, model, g.pick(earlier))
    if (at > 0) g.maybe(0.3, () => addForeignKey(g, schema, model, g.pick(earlier)))
    g.maybe(0.3, () => addForeignKey(g, schema, model, model))
  }
  // Prisma's implicit many-to-many relations need ids of one column.
  const linkable = schema.models.filter(({ key, keyAttribute }) => !key[1] && keyAttribute === 'id')
  if (linkable.length > 0) g.maybe(0.8, () => addLink(schema, g.pick(linkable), g.pick(linkable)))
  return schema
}

function drawModel(g, schema, name) {
  const withNative = (column) => {
    const choice = g.pick([-1, -1, 0, 1, 2])
    return { ...column, native: column.natives?.[schema.provider]?.[choice] }
  }
  const id = g.pick(ID_TYPES)
  const namespace = g.pick(['app', 'files'])
  return {
    name,
    delegate: name.toLowerCase(),
    table: schema.mapsNames ? `${name.toLowerCase()} rows` : name,
    namespace: schema.namespaces ? namespace : undefined,
    id: { ...id, native: id.native?.[schema.provider] },
    key: g.chance(0.4) ? ['orgId', 'id'] : ['id'],
    keyAttribute: g.chance(0.1) ? 'unique' : 'id',
    columns: [...COMMON_COLUMNS, ...OTHER_COLUMNS.filter(() => g.chance(0.3))].map(withNative),
    keyColumns: [],
    relations: [],
  }
}

function freeName(model, stem) {
  const taken = model.relations.filter(({ name }) => name.replace(/\d+$/, '') === stem).length
  return taken > 0 ? `${stem}${taken + 1}` : stem
}

function addForeignKey(g, schema, model, target) {
  const isSelf = model === target
  const name = freeName(model, isSelf ? 'parent' : target.delegate)
  const optional = g.chance(0.65) || isSelf
  // Prisma cannot emulate the actions of a one-to-one relation for several rows at once.
  const oneToOne = g.chance(schema.relationMode ? 0.12 : 0.3)
  // As in a multi-tenant schema, where the tenant's column is part of every key.
  const sharesOrg = target.key.length > 1 && g.chance(0.6)

  const added = [{ name: `${name}Id`, type: target.id.type, native: target.id.native, optional }]
  if (target.key.length > 1 && !sharesOrg)
    added.unshift({ name: `${name}Org`, type: 'Int', optional })
  model.keyColumns.push(...added)

  const own = added.map((column) => column.name)
  const fields = sharesOrg ? ['orgId', ...own] : own
  const actions = drawActions(g, schema, { isSelf, canBeNull: optional && !sharesOrg })
  const label = `${model.name}_${name}`
  const forward = { name, label, target, optional, fields, own, oneToOne, ...actions }
  model.relations.push(forward)

  const backStem = isSelf ? 'child' : model.delegate
  const backName = freeName(target, oneToOne ? `${backStem}Of` : `${backStem}List`)
  forward.back = { name: backName, label, target: model, list: !oneToOne, optional: true }
  forward.back.back = forward
  target.relations.push(forward.back)
}

function drawActions(g, { relationMode }, { isSelf, canBeNull }) {
  const setNull = canBeNull ? ['SetNull'] : []
  const forbid = isSelf && !relationMode ? 'NoAction' : 'Restrict'
  const onDelete = g.pick(['Cascade', 'Cascade', ...setNull, ...setNull, forbid])
  const onUpdate = g.pick(['Cascade', 'Cascade', ...setNull, 'Restrict'])
  // Prisma will not emulate a cycle of actions.
  if (isSelf && relationMode === 'prisma') return { onDelete: 'Restrict', onUpdate: 'Restrict' }
  return { onDelete, onUpdate }
}

function addLink(schema, ...ends) {
  const [a, b] = ends.sort((left, right) => left.name.localeCompare(right.name))
  const link = { table: '_Links', namespace: a.namespace, a, b }
  const side = (name, target, column) => ({
    name,
    label: 'Links',
    target,
    list: true,
    link,
    column,
  })
  // On one model, the field that sorts first lists the rows in column B.
  const [fromA, fromB] = [side('linked', b, 'A'), side('linkedBy', a, 'B')]
  a.relations.push(Object.assign(fromA, { back: fromB }))
  b.relations.push(Object.assign(fromB, { back: fromA }))
  schema.links.push(link)
}
