import { countValues } from '../../targets/prisma/count.js'
import { pendingIn } from '../call/pending.js'
import { countedIn, includedIn } from '../call/selection.js'
import { placesOf, type Place, type Site } from '../call/site.js'

// Which writes another transaction can overtake: it changes a row after Prisma has tested the filter
// on it, and before Prisma writes it. A filter is safe only in the statement that writes, and only
// if Prisma then looks at what that statement did.

/** The others have one writer at a time, or no way to lock that we have tested. */
export function locksRows({ model }: Site): boolean {
  return /postgresql|cockroachdb|mysql/.test(model.schema.provider) && model.key.length > 0
}

export function mayBeOvertaken(call: Site): boolean {
  return placesAtRisk(call).length > 0
}

/** The sites with a predicate that Prisma tests apart from writing the row. */
export function placesAtRisk(call: Site): Place[] {
  return placesOf(call).filter(({ site }) => {
    // An update from a function must not report a row that was deleted before it was written.
    const isOurs = site.holdsPredicate || (site.operation.finds === 'unique' && pendingIn(site)[0])
    if (!isOurs || !locksRows(site) || !writesOwnRow(site)) return false
    return !!site.relation || !testsAsItWrites(site)
  })
}

/** Linking a row that the parent points at changes only the parent. */
function writesOwnRow({ operation, relation, update }: Site): boolean {
  if (operation.links) return relation!.link.kind === 'keys' && !relation!.link.holdsForeignKey
  if (!update || operation.creates) return !!(operation.deletes ?? operation.updates)
  return update.writes.length + Object.keys(update.columns).length > 0
}

function testsAsItWrites(call: Site): boolean {
  const { model, operation, options } = call
  if (model.schema.relationMode === 'prisma') return false
  // `limit` puts the filter in a subquery, which is not read again after a wait for the row.
  if (operation.finds === 'many') return options?.limit === undefined
  return writesAndReturns(call)
}

/** Whether a write of one row is one statement with RETURNING. */
function writesAndReturns(call: Site): boolean {
  const { model, operation, create, update } = call
  const { provider, relationMode } = model.schema
  const isFlat = !(create ?? update)?.writes[0] && !includedIn(call)[0] && !countedIn(call)[0]
  return (
    provider !== 'mysql' &&
    relationMode !== 'prisma' &&
    isFlat &&
    !(operation.creates && operation.updates)
  )
}

/** Whether a write takes effect whole or not at all, also without a savepoint. */
export function isOneStatement(call: Site, bindLimit: number): boolean {
  const { model, operation, where, rows } = call
  if (rows) return operation.gives === 'count' && rows.length === 1
  if (operation.finds !== 'many') return writesAndReturns(call)
  const isSplit = countValues(model, where) > 0.9 * bindLimit
  return model.schema.relationMode !== 'prisma' && !isSplit && !includedIn(call)[0]
}
