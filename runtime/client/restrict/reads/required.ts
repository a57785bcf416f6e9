import { ExpressionifyError } from '../../../ir/error.js'
import type { Model } from '../../../ir/model.js'
import { isPlainObject } from '../../../ir/values.js'
import type { KeyedRelation } from '../../../schema/relations.js'
import type { Args } from '../../call/objects.js'
import { includedIn, withColumns } from '../../call/selection.js'
import { changed, narrowedSite, type Pick, type Site } from '../../call/site.js'
import { CALLS } from '../../operations.js'
import { idOf, piecesOf } from '../../statements/keys.js'
import type { Access } from '../access.js'
import { fetchable, isRequired } from './visible.js'

// Prisma fetches a required relation in a second statement, and takes no filter for it. Its row may
// have been hidden since the first. So we make that statement ourselves, with the rule in it.

/** Thrown for a row that was visible when its parent was found, and no longer is. */
export class Hidden {
  readonly model: Model

  constructor(model: Model) {
    this.model = model
  }
}

const MAX_ATTEMPTS = 5

/** The result of a read. It starts again if a required row is hidden while it runs. */
export async function readVisible(access: Access, call: Site): Promise<unknown> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await sendFetching(access, call)
    } catch (error) {
      if (!(error instanceof Hidden)) throw error
      if (attempt < MAX_ATTEMPTS) continue
      const problem = `Other transactions kept hiding rows of ${error.model.name} that this query includes.`
      throw new ExpressionifyError('conflict', problem, 'Try the query again.')
    }
  }
}

/** Sends a call, and adds the rows of its required relations to the result. May throw `Hidden`. */
export function sendFetching(access: Access, call: Site): Promise<unknown> {
  const { site, complete } = apart(access, call)
  const sent = access.send(site, access.session)
  if (!complete) return sent
  return sent.then(async (result) => {
    if (result) await complete((Array.isArray(result) ? result : [result]) as Args[])
    return result
  })
}

export interface Apart {
  /** Without the required relations that have a rule, and with their keys. */
  readonly site: Site
  /** Puts those relations into the rows that the site gave. Absent if there are none. */
  readonly complete?: (rows: Args[]) => Promise<void>
}

export function apart(access: Access, given: Site): Apart {
  const { rules, session } = access
  const { model, selection } = given
  // A batch of another client has no place for a query of ours.
  if (!selection || !includedIn(given)[0] || session.within === 'batch') return { site: given }
  const keys: string[] = []
  const steps: NonNullable<Apart['complete']>[] = []
  const picks = selection.picks.flatMap((pick): Pick | [] => {
    if (pick.kind !== 'relation') return pick
    const relation = pick.site.relation as KeyedRelation
    if (isRequired(relation) && rules.limits(relation.target, 'read')) {
      keys.push(...relation.link.own)
      steps.push((rows) => attach(access, pick.site, relation, rows))
      return []
    }
    const { site, complete } = apart(access, pick.site)
    if (complete)
      steps.push((rows) => complete(rows.flatMap((row) => (row[pick.name] ?? []) as Args[])))
    return { ...pick, site }
  })
  if (steps.length === 0) return { site: given }
  const rest = changed(given, { selection: { ...selection, picks } })
  const [site, added] = withColumns(rest, keys, rules.settings.omitted(model))
  const complete = async (rows: Args[]): Promise<void> => {
    for (const step of steps) await step(rows)
    for (const row of rows) for (const name of added) delete row[name]
  }
  return { site, complete }
}

async function attach(
  access: Access,
  included: Site,
  { name, link, target }: KeyedRelation,
  parents: Args[],
): Promise<void> {
  const { rules, session } = access
  const [selected, added] = withColumns(included, link.target, rules.settings.omitted(target))
  const conditions = [...rules.passing(target, 'read'), ...fetchable(rules, included)]
  const ids = parents.map((row) => idOf(link.own, row))
  const distinct = [...new Map(ids.map((id, at) => [id, parents[at]!])).values()]
  const found = new Map<string, Args>()
  // The rules need room too. A composite key may also find rows that no parent has.
  for (const piece of piecesOf(distinct, Math.ceil(session.bindLimit / (4 * link.own.length)))) {
    const lists = link.target.map((column, at) => [
      column,
      { in: piece.map((row) => row[link.own[at]!]) },
    ])
    const search = changed(selected, {
      operation: CALLS.findMany,
      relation: undefined,
      where: Object.fromEntries(lists),
    })
    for (const row of (await sendFetching(access, narrowedSite(search, conditions))) as Args[]) {
      found.set(idOf(link.target, row), row)
      for (const column of added) delete row[column]
    }
  }
  const used = new Set<Args>()
  parents.forEach((parent, at) => {
    const row = found.get(ids[at]!)
    if (!row) throw new Hidden(target)
    parent[name] = used.has(row) ? copyOf(row) : row
    used.add(row)
  })
}

/** As in Prisma, no two parents share an object. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf)
  if (value instanceof Date) return new Date(value)
  if (value instanceof Uint8Array) return value.slice()
  if (!isPlainObject(value) || Object.getPrototypeOf(value) !== Object.prototype) return value
  const copy = { ...value }
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyOf(copy[key])
  return copy
}
