import { explain, ExpressionifyError, not, toWhere } from 'prisma-expressionify'
import { expect } from 'vitest'

/** Compares what a database returns for `toWhere` with what the function keeps in memory. */
export async function oracleFor(delegate, include) {
  const orderBy = { id: 'asc' }
  const rows = await delegate.findMany({ include, orderBy })

  function kept(predicate) {
    const holds = (row) => {
      try {
        return predicate(row)
      } catch {
        return false
      }
    }
    return rows.filter(holds).map((row) => row.id)
  }

  /** Gives the ids that the predicate keeps. */
  async function keeps(predicate, options) {
    const where = toWhere(delegate, predicate, options)
    if (Object.keys(where).length > 0) expectTidy(where)
    const found = await delegate.findMany({ where, select: { id: true }, orderBy })
    const ids = found.map((row) => row.id)
    if (String(ids) !== String(kept(predicate))) {
      expect(ids, String(explain(delegate, predicate, options))).toEqual(kept(predicate))
    }
    return ids
  }

  /** The same, for its negation too. */
  async function agrees(predicate, options) {
    await keeps(not(predicate), options)
    return keeps(predicate, options)
  }

  function refuses(predicate, options) {
    const error = errorOf(() => toWhere(delegate, predicate, options))
    expect(error?.code, String(predicate)).toBe('needs-sql')
    return error
  }

  const agreesIf = (canState, predicate, options) =>
    canState ? agrees(predicate, options) : refuses(predicate, options)

  return { kept, keeps, agrees, refuses, agreesIf }
}

export function errorOf(run) {
  try {
    run()
  } catch (error) {
    if (error instanceof ExpressionifyError) return error
    throw error
  }
  return undefined
}

/** None of what Prisma silently drops. */
function expectTidy(value, key) {
  if (value === undefined) throw new Error(`${key} is undefined`)
  if (value?.constructor !== Object && !Array.isArray(value)) return
  const entries = Object.entries(value)
  const mayBeEmpty = Array.isArray(value) && !['AND', 'OR', 'NOT'].includes(key)
  if (entries.length === 0 && !mayBeEmpty) throw new Error(`${key} is empty`)
  for (const [name, item] of entries) expectTidy(item, name)
}

/** Rows of the model Sample, numbered from 1, with the given fields and a value for the others. */
export async function fillSamples(client, rows) {
  const required = { text: '', int: 0, big: 0n, float: 0, decimal: 0, bool: false, json: 0 }
  const rest = { date: new Date(0), bytes: new Uint8Array(), role: 'USER' }
  await client.sample.deleteMany()
  await client.sample.createMany({
    data: rows.map((row, index) => ({ id: index + 1, ...required, ...rest, ...row })),
  })
  return oracleFor(client.sample)
}
