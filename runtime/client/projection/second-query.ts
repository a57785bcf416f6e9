import type { Model } from '../../ir/model.js'
import type { Args } from '../call/objects.js'
import { idOf, keyIn } from '../statements/keys.js'
import { notFetched, setComputed } from './fetched-row.js'

/** Computed fields that need a query of their own, because the caller narrowed what they read. */
export interface Deferred {
  readonly model: Model
  readonly names: readonly string[]
  /** From each row of the caller's result to the row as fetched, which holds its key. */
  readonly rows: Map<Args, Args>
}

/** Below the number of values that any database binds in one statement. */
const VALUES_PER_QUERY = 900

export async function fillDeferred(
  { model, names, rows }: Deferred,
  findMany: (model: string, args: Args) => Promise<unknown>,
): Promise<void> {
  const { key } = model
  const select = Object.fromEntries([...key, ...names].map((name) => [name, true]))
  const found = new Map<string, Args>()
  for (const waiting = [...rows.values()]; waiting.length > 0;) {
    const where = {
      OR: waiting.splice(0, VALUES_PER_QUERY / key.length).map((row) => keyIn(model, row)),
    }
    for (const row of (await findMany(model.name, { where, select })) as Args[]) {
      found.set(idOf(key, row), row)
    }
  }
  for (const [result, row] of rows) {
    const source = found.get(idOf(key, row))
    for (const name of names) {
      setComputed(result, name, () => {
        if (!source) throw notFetched(model, name)
        return source[name]
      })
    }
  }
}
