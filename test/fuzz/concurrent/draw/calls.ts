// A call comes with its `effects`, which say in JavaScript what it is meant to do. An effect has:
//
//   model, kind   the table, and 'create', 'update', 'delete' or 'read'
//   row           the row that it creates
//   id, matches   the one row that it names, if any, and the test that a row must pass
//   change        the columns that it sets in a row
//   limit         the most rows that it may write
//
// The call's result is about its first effect. An `upsert` has two, of which one happens.
import { keyOf } from '../database/schema.js'
import { drawChange, drawCondition, fn } from './functions.js'

/** No row has this id at first. */
const VACANT = 9

/**
 * The calls of a case keep to one half of the accounts and mostly to one row, so that they meet.
 * No account with cards is deleted: under `relationMode = "prisma"` a race would orphan a card.
 */
export const HALVES = [
  { ids: [4, 4, 4, 4, 5, 6, VACANT], test: 'r.id >= 4', where: { id: { gte: 4 } } },
  { ids: [1, 1, 1, 1, 2, 3, VACANT], test: 'r.id <= 3', where: { id: { lte: 3 } }, hasCards: true },
]

const newRow = (id, stamp, columns) => ({ id, tenant: 1, balance: 100, stamp, ...columns })
const ownId = (stamp) => stamp - 990
const drawColumns = (g) => g.pick([{}, {}, { tenant: 2 }, { balance: -50 }])
const effect = (kind, rest, model = 'Account') => ({ model, kind, ...rest })

/** Without `restrict`, a call must hold a function, or the package would have no part in it. */
const needsPredicate = ({ rules }, data) => !rules && typeof data !== 'function'

function drawOne(g, context, data, ids = context.half.ids) {
  const id = g.pick(ids)
  const draw = () => fn(`(r) => ${drawCondition(g, context)}`)
  const test = needsPredicate(context, data) ? draw() : g.maybe(0.5, draw)
  const where = { ...keyOf(context.schema, id), ...(test && { AND: test }) }
  return { where, target: { id, matches: (row) => row.id === id && (!test || test(row)) } }
}

function drawMany(g, context, data) {
  const { half } = context
  const draw = () => fn(`(r) => ${half.test} && ${drawCondition(g, context)}`)
  const test = needsPredicate(context, data) ? draw() : g.maybe(0.7, draw)
  const limit = g.maybe(0.35, () => ({ limit: g.pick([1, 2]) }))
  const matches = test ?? fn(`(r) => ${half.test}`)
  return { args: { where: test ?? half.where, ...limit }, target: { matches, ...limit } }
}

function update(g, context, stamp) {
  const { data, change } = drawChange(g, context, stamp, true)
  const { where, target } = drawOne(g, context, data)
  const effects = [effect('update', { ...target, change })]
  return { operation: 'update', args: { where, data }, effects }
}

/** In a batch, `updateMany` and `upsert` from a function may need `withSql`. */
const takesFunction = ({ isInBatch, sql }) => sql || !isInBatch

function updateMany(g, context, stamp) {
  const { data, change } = drawChange(g, context, stamp, takesFunction(context))
  const { args, target } = drawMany(g, context, data)
  const returnsRows = context.provider !== 'mysql' && g.chance(0.25)
  const operation = returnsRows ? 'updateManyAndReturn' : 'updateMany'
  return { operation, args: { ...args, data }, effects: [effect('update', { ...target, change })] }
}

function upsert(g, context, stamp) {
  const { data, change } = drawChange(g, context, stamp, takesFunction(context))
  const { where, target } = drawOne(g, context, data, [...context.half.ids, VACANT, VACANT])
  const row = newRow(target.id, stamp, drawColumns(g))
  const effects = [effect('update', { ...target, change }), effect('create', { row })]
  return { operation: 'upsert', args: { where, update: data, create: row }, effects }
}

function create(g, _, stamp) {
  const row = newRow(g.pick([ownId(stamp), ownId(stamp), VACANT]), stamp, drawColumns(g))
  const operation = g.pick(['create', 'createMany'])
  return { operation, args: { data: row }, effects: [effect('create', { row })] }
}

function deleteOne(g, context) {
  const { where, target } = drawOne(g, context)
  return { operation: 'delete', args: { where }, effects: [effect('delete', target)] }
}

function deleteMany(g, context) {
  const { args, target } = drawMany(g, context)
  return { operation: 'deleteMany', args, effects: [effect('delete', target)] }
}

function nestedWrite(g, context, stamp) {
  const { where, target } = drawOne(g, context)
  const isLinked = (row) => row.accountId === target.id
  const some = () => {
    const test = fn(`(r) => ${drawCondition(g, { sql: false })}`)
    return { test, matches: (row) => isLinked(row) && test(row) }
  }
  const [cards, nested] = g.oneOf(
    () => {
      const row = newRow(g.pick([ownId(stamp), 1]), stamp, drawColumns(g))
      return [{ create: row }, { kind: 'create', row: { ...row, accountId: target.id } }]
    },
    () => {
      const { data, change } = drawChange(g, context, stamp, false)
      const matches = (row) => row.id === 1 && isLinked(row)
      const write = { update: { where: keyOf(context.schema, 1), data } }
      return [write, { kind: 'update', id: 1, matches, change }]
    },
    () => {
      const { data, change } = drawChange(g, context, stamp, false)
      const { test, matches } = some()
      return [{ updateMany: { where: test, data } }, { kind: 'update', matches, change }]
    },
    () => {
      const { test, matches } = some()
      return [{ deleteMany: test }, { kind: 'delete', matches }]
    },
  )
  const own = effect('update', { ...target, change: () => ({ stamp }) })
  const effects = [own, { model: 'Card', ...nested }]
  return { operation: 'update', args: { where, data: { stamp, cards } }, effects }
}

function updateCard(g, context, stamp) {
  const { data, change } = drawChange(g, context, stamp, true)
  const { where, target } = drawOne(g, context, data, [1])
  const include = g.maybe(0.5, () => ({ include: { account: true } }))
  const effects = [effect('update', { ...target, change }, 'Card')]
  if (include) effects.push(effect('read', { id: 1, matches: (row) => row.id === 1 }))
  return { operation: 'update', args: { where, data, ...include }, effects }
}

function read(g, context) {
  const relations = [['Account'], ['Account', 'cards'], ['Card', 'account'], ['Card', 'account']]
  const [model, relation] = context.half.hasCards ? g.pick(relations) : ['Account']
  const include = relation && { include: { [relation]: true } }
  const { args, target } = drawMany(g, context)
  const effects = [effect('read', { matches: target.matches }, model)]
  return { operation: 'findMany', args: { where: args.where, ...include }, effects }
}

function stamped(context, draw) {
  const stamp = context.nextStamp()
  return { kind: 'call', stamp, rules: context.rules, ...draw(stamp) }
}

/** A call that holds a function, or is made under rules. */
export function drawCall(g, context) {
  const { half, rules, adapter } = context
  // Prisma's own nested write is not atomic on an adapter that cannot roll back.
  const nests = rules || adapter !== 'likeD1Http'
  const kinds = [
    update,
    update,
    updateMany,
    updateMany,
    upsert,
    rules && create,
    read,
    ...(half.hasCards ? [nests && nestedWrite, updateCard, read] : [deleteOne, deleteMany]),
  ]
  const options = kinds.map((draw) => draw && (() => stamped(context, (n) => draw(g, context, n))))
  return g.oneOf(...options)
}

/** One INSERT that holds nothing of this package's, and breaks no rule or constraint. */
export function plainCreate(context) {
  return stamped(context, (stamp) => {
    const row = newRow(ownId(stamp), stamp)
    const operation = context.provider === 'mysql' ? 'createMany' : 'create'
    const effects = [effect('create', { row })]
    return { operation, args: { data: row }, effects, isPlain: !context.rules }
  })
}

/** Moves the row that most calls want to another tenant, empties it or deletes it. */
export function drawRivalCall(g, context) {
  const { half, adapter } = context
  const [id] = half.ids
  const matches = fn(`(r) => r.id === ${id}`)
  // On a shared connection, the transaction that Prisma opens for a plain call takes in others.
  const isPlain = adapter !== 'likeBetterSqlite3'
  const where = isPlain ? { id } : matches
  const model = half.hasCards ? g.pick(['Account', 'Account', 'Card']) : 'Account'
  return stamped(context, (stamp) => {
    const set = (columns) => () => {
      const data = { ...columns, stamp }
      const effects = [effect('update', { matches, change: () => data }, model)]
      return { operation: 'updateMany', args: { where, data }, effects, isPlain }
    }
    const remove = () => {
      const effects = [effect('delete', { matches })]
      return { operation: 'deleteMany', args: { where }, effects, isPlain }
    }
    return g.oneOf(set({ tenant: 2 }), set({ balance: 0 }), !half.hasCards && remove)
  })
}
