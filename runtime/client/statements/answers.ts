import { ExpressionifyError } from '../../ir/error.js'
import type { Model, RelationField } from '../../ir/model.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import { isGiven, narrowed, type Args } from '../arguments/objects.js'
import { filterHoldsPredicate } from '../arguments/traces.js'
import { takesUniqueKey, walkCall, type Site, type Visitor } from '../arguments/walk.js'
import type { Settings } from '../settings.js'
import { changesAt, onlyRowsOf, type Changes } from './changes.js'
import { conjuncts, filtersFor, isCumulative, keyOf, mixesKeys, repeatsRows } from './keys.js'
import { isAffected } from './reads.js'

/** A call of `findUnique`. */
export interface Question {
  readonly model: Model
  readonly args: Args
}

/** Gives the question's row, if there is one. The questions do not depend on the answers. */
type Ask = (question: Question) => unknown

/** The arguments of a write, with each filter that Prisma would not honour replaced by its answer. */
export function withAnswers(settings: Settings, root: Site, ask: Ask): Args {
  const unmatched = new Set<unknown>()
  const visitor: Visitor = {
    filter(where, site) {
      const { model, operation } = site
      if (/^(include|_count)$|Many$/.test(operation)) return where
      const changes = changesAt(site)
      const isByKey = takesUniqueKey(site)
      const isAtRisk =
        isAffected(settings, model, where, changes) || (!isByKey && isMishandled(settings, site))
      if (!isAtRisk || !filterHoldsPredicate(model, where)) return where

      const never = constantWhere(model, false)
      if (isByKey) {
        const steady = steadyPart(settings, model, where as Args, changes)
        const row = ask({ model, args: { where, select: keyOf(model) } })
        return row ? steady : narrowed(steady, [never])
      }
      const matches = !!askAbout(site, where, keyOf(model), ask)
      if (matches) return operation.startsWith('up') ? {} : true
      unmatched.add(never)
      return never
    },
    writes(writes, relation, parent) {
      if (relation.list) return withBulkKeys(settings, writes, relation, parent, ask)
      // Prisma would put an upsert's filter on the parent too, and so not link the new row.
      const { upsert, ...besideUpsert } = writes as { upsert?: Args }
      if (unmatched.has(upsert?.where)) writes = { ...besideUpsert, create: upsert!.create }
      // It would even take `disconnect: false` for true.
      const { disconnect, ...besideDisconnect } = writes
      return unmatched.has(disconnect) ? besideDisconnect : writes
    },
  }
  return walkCall(visitor, root.model, root.operation, root.args) as Args
}

/** A nested `updateMany` or `deleteMany` that composite keys would derail, as several safe ones. */
function withBulkKeys(
  { bindLimit }: Settings,
  writes: Args,
  relation: RelationField,
  parent: Site,
  ask: Ask,
): Args {
  const { target: model, name } = relation
  for (const operation of ['updateMany', 'deleteMany']) {
    if (!isGiven(writes[operation])) continue
    const given = [writes[operation]].flat() as Args[]
    const items = given.flatMap((item) => {
      const args = operation === 'updateMany' ? item : { where: item }
      const { where } = args
      const site = { model, operation, args, parent, relation }
      const repeats = repeatsRows(site, where) && isCumulative(args.data)
      if (!(repeats || mixesKeys(site, where)) || !filterHoldsPredicate(model, where)) return [item]
      const found = askAbout(parent, {}, { [name]: { where, select: keyOf(model) } }, ask)
      const filters = filtersFor(model, (found?.[name] ?? []) as Args[], bindLimit)
      return operation === 'updateMany' ? filters.map((where) => ({ ...item, where })) : filters
    })
    const isSame = items.length === given.length && items.every((item, at) => item === given[at])
    if (!isSame) writes = { ...writes, [operation]: items }
  }
  return writes
}

/** Prisma's faults with the filter of a to-one write, from the side that holds the foreign key. */
function isMishandled(settings: Settings, site: Site): boolean {
  const { model, operation, args, parent } = site
  const { link, opposite } = site.relation!
  if (link.kind !== 'keys' || !link.holdsForeignKey) return false
  if (operation !== 'disconnect') return operation === 'upsert'
  // It leaves the filter out unless the relation is one-to-one.
  if (!opposite || opposite.list) return true
  // Then it is a subquery of the parent's UPDATE, which on MariaDB cannot read the parent's table.
  return (
    model.schema.provider === 'mysql' &&
    (model === parent!.model || isAffected(settings, model, args.where, onlyRowsOf(parent!.model)))
  )
}

/** Fetches a site's row if it passes `where`, from the nearest row above that has a unique key. */
function askAbout(site: Site, where: unknown, select: Args, ask: Ask): Args | undefined {
  const path: string[] = []
  for (; !takesUniqueKey(site); site = site.parent!) {
    if (Object.values(site.writes!).filter(isGiven).length > 1) throw amongOtherWrites(site)
    const { name } = site.relation!
    path.unshift(name)
    where = { [name]: { is: where } }
    select = { [name]: { select } }
  }
  const [key] = partsOfUnique(site.model, site.args.where as Args)
  const top = ask({ model: site.model, args: { where: narrowed(key, [where]), select } })
  return path.reduce((row, name) => row?.[name] as Args | undefined, top as Args | undefined)
}

/** A unique filter without the conditions that the write affects. The rest still guard it. */
function steadyPart(settings: Settings, model: Model, where: Args, changes: Changes): Args {
  const [key, conditions] = partsOfUnique(model, where)
  return narrowed(
    key,
    conditions.filter((part) => !isAffected(settings, model, part, changes)),
  )
}

/** The columns of a unique filter, among which is its key, and its other conditions. */
function partsOfUnique(model: Model, { AND, OR, NOT, ...fields }: Args): [Args, Args[]] {
  const key: Args = {}
  const conditions = conjuncts({ AND, OR, NOT })
  for (const [name, value] of Object.entries(fields)) {
    if (model.fields.get(name)?.kind === 'relation') conditions.push({ [name]: value })
    else key[name] = value
  }
  return [key, conditions]
}

function amongOtherWrites({ parent, relation }: Site): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `This predicate is about the row at ${parent!.model.name}.${relation!.name}, which another write in the same call may replace first.`,
    'Make the writes to that relation in separate calls, in one interactive transaction.',
  )
}
