import { clientFor } from './clients.js'
import * as disguises from './disguises.js'
import { callSource } from './draw/case.js'
import { isRecord, odditiesIn } from './draw/tree.js'

/** @expressionify */
const isRanked = (row) => row.rank > 0

/** @expressionify */
const promote = (row) => ({ rank: row.tenant })

export const FUNCTIONS = { isRanked, promote }

/** Makes the call of a case with new arguments, and gives what `world.observe` does. */
export function perform(setting, drawn) {
  const { world } = setting
  const { Prisma } = world.moduleFor(drawn.client.strict)
  const evaluate = (source, db) => {
    const names = { ...disguises, ...FUNCTIONS, Prisma, db }
    return new Function(...Object.keys(names), `return ${source}`)(...Object.values(names))
  }
  return world.observe(async () => {
    const result = await evaluate(callSource(drawn), clientFor(setting, drawn, evaluate))
    return resultText(result, isOrdered(drawn))
  })
}

/** Whether the call still has the order without ties that it was drawn with. */
function isOrdered({ operation, parts: { args } }) {
  if (operation !== 'findMany' || !isRecord(args) || !args.orderBy) return false
  return odditiesIn([args.orderBy]).length === 0
}

/** Lists are sorted, except a top-level one whose order was asked for. */
function resultText(value, keepsOrder) {
  if (Array.isArray(value)) {
    const items = value.map((item) => resultText(item))
    return `[${(keepsOrder ? items : items.sort()).join(', ')}]`
  }
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString('hex')}`
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value !== 'object' || value === null || typeof value.toJSON === 'function') {
    return `${JSON.stringify(value)}`
  }
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${resultText(item)}`)
  return `{ ${entries.sort().join(', ')} }`
}
