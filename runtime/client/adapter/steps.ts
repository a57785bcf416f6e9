import { ExpressionifyError } from '../../ir/error.js'
import { narrowed } from '../call/objects.js'
import { parseCall } from '../call/parse/parse.js'
import { pendingIn, withColumnsSet, type Pending } from '../call/pending.js'
import { changed, narrowedSite, type Site } from '../call/site.js'
import { writeCall } from '../call/write.js'
import { CALLS } from '../operations.js'
import { readerOf, type Settings } from '../settings.js'
import type { SqlSteps } from '../sql-steps.js'
import { markersOf } from '../statements/markers.js'
import type { Session } from '../transactions/session.js'
import { canBecomeSql, list } from './lists.js'

export const steps: SqlSteps = {
  sort(context, site, keys, origin) {
    const { model, relation, cursor, options = {} } = site
    const { text, view, sortsInMemory } = context.settings
    if (relation ? sortsInMemory : site.operation === CALLS.groupBy) {
      const problem =
        'Prisma sorts only by a column, also of a to-one relation, or by the length of a relation.'
      const hint = relation
        ? 'To sort an included relation by other keys, use Prisma 7, or engineType = "client" in Prisma 6.'
        : 'Make the key a computed field, and name it in `by` and in `orderBy`.'
      throw new ExpressionifyError('unsupported-operation', problem, hint, origin)
    }
    context[relation ? 'sortsRelation' : 'isNarrowed'] = true
    const start = cursor && { where: cursor, isBackwards: (options.take as number) < 0, view }
    const { orderBy, where } = context.markers.embedding().orderBy(model, keys, text, start)
    return narrowedSite(changed(site, { options: { ...options, orderBy }, cursor: undefined }), [
      where,
    ])
  },
  total(markers, call) {
    const { settings } = markers
    const { model, operation } = call
    const { totals } = markers.embedding()
    const { args, finish } = totals(settings, model, operation.name, writeCall(call))
    const reader = {
      ...readerOf(settings, 'shared'),
      takesFunctions: false,
      refusesUndefined: false,
    }
    const planned = parseCall(reader, model, operation, args)
    return { call: changed(planned, { holdsPredicate: true }), finish }
  },
  canBecomeSql,
  list,
  withoutJoins,
  update,
}

/** A joined relation is sorted outside the subquery that holds its filter, where no key can be put. */
function withoutJoins(settings: Settings, call: Site): Site {
  if (!settings.joinsRelations || settings.schema.provider === 'sqlite') return call
  if (call.options?.relationLoadStrategy !== 'join') {
    return changed(call, { options: { ...call.options, relationLoadStrategy: 'query' } })
  }
  throw new ExpressionifyError(
    'unsupported-operation',
    'A relation that is sorted by a calculated key cannot be loaded by a join.',
    "Leave out relationLoadStrategy, or set it to 'query'.",
  )
}

async function update(
  settings: Settings,
  call: Site,
  pending: readonly Pending[],
  session: Session,
): Promise<unknown> {
  const { update: whole, call: shared } = pending[0]!
  const update = { ...whole, assignments: pending.map((it) => it.assignment) }
  const markers = markersOf(settings, call)
  const placed = markers.releasingOnError(() => {
    const { assign } = markers.embedding()
    const { where, dummy } = assign(update, call.update!.columns, settings.text, shared)
    const dropped = pendingIn(call).map(([name]): [string, unknown] => [name, undefined])
    const withDummy = withColumnsSet(call, [...dropped, dummy])
    return changed(withDummy, { where: narrowed(call.where, [where]) })
  })
  return markers
    .settle(session.send(placed))
    .finally(() => shared.hasWritten && session.noteWritten())
}
