import type { Args } from './call/objects.js'
import { parseCall } from './call/parse/parse.js'
import { pendingIn } from './call/pending.js'
import { placesOf, type Site } from './call/site.js'
import { mayHoldFunction } from './call/traces.js'
import { writeCall } from './call/write.js'
import { planTotals } from './computed/totals.js'
import type { Incoming, Outgoing, Prepared } from './intercept/handlers.js'
import { CALLS, operationIn } from './operations.js'
import { planProjection } from './projection/projection.js'
import { readerOf, type Settings } from './settings.js'
import { fitToBindLimit } from './statements/bind-limit.js'
import { decideRows } from './statements/decide.js'
import { markersOf } from './statements/markers.js'
import { mayBeOvertaken } from './statements/races.js'
import { inSession, type Send, type Session } from './transactions/session.js'
import type { Translating } from './translate/context.js'
import { readyForOthers } from './translate/other-extensions.js'
import { translateCall } from './translate/translate.js'
import { placeValues, requirePlaceable } from './updates/send.js'
import { translateUpdate } from './updates/translate.js'

// The steps that a call goes through, in order:
//
//     findMany({ where: (u) => u.age >= 18 })   is sent as   findMany({ where: { age: { gte: 18 } } })
//
// 1. `prepareCall` turns its functions into Prisma's objects, before any other extension sees them.
// 2. Other extensions do their work. What they add is prepared too.
// 3. `sendCall` adds the rules of `restrict`. Every call of a restricted client comes through there.
// 4. `deliver` makes sure that the statements that Prisma writes keep the call's meaning.

export function prepareCall(settings: Settings, incoming: Incoming): Prepared | undefined {
  const operation = operationIn(CALLS, incoming.operation)
  if (!operation || !(settings.computed || mayHoldFunction(incoming.args))) return undefined
  const isShared = incoming.next !== 'prisma'
  const reader = readerOf(settings, isShared ? 'shared' : 'given')
  const given = parseCall(reader, settings.schema.model(incoming.model), operation, incoming.args)
  const markers = markersOf(settings, given)

  return markers.releasingOnError(() => {
    const context: Translating = { settings, markers, isShared }
    const updating = translateUpdate(settings, given)
    const filtering = translateCall(context, updating)
    const totals = planTotals(markers, filtering)
    context.isNarrowed ||= !!totals.finish
    const projection = planProjection(settings, incoming, totals.call)
    const { call, spare } = readyForOthers(context, given, projection.call)

    const finish = totals.finish ?? projection.finish
    const settle: Prepared['settle'] = (sent) => markers.settle(sent).then(finish)
    return {
      call,
      args: writeCall(call),
      spare,
      settle: finish || markers.isUsed() ? settle : undefined,
      spellsCount: !!totals.finish && operation !== CALLS.count,
      release: markers.release,
    }
  })
}

export function sendCall(settings: Settings, outgoing: Outgoing): Promise<unknown> | undefined {
  const { enforcer } = settings
  const { model, args, route, path, resultFields } = outgoing
  const operation = operationIn(CALLS, outgoing.operation)
  if (!model || !operation) return void enforcer?.requireRaw(outgoing.operation)
  if (!enforcer && !outgoing.call && !mayHoldFunction(args)) return undefined
  const call =
    outgoing.call ??
    parseCall(
      readerOf(settings, 'translated', resultFields),
      settings.schema.model(model),
      operation,
      args,
    )
  if (!enforcer && !holdsPredicate(call)) return undefined

  requirePlaceable(settings, call)
  const send: Send = (each, session) => deliver(settings, each, session)
  const work =
    enforcer?.enforce(call, resultFields, send) ?? ((session: Session) => send(call, session))
  const sent = inSession(route, call, work, () => !!enforcer || mayBeOvertaken(call))
  return path.length === 0 ? sent : sent.then((result) => path.reduce(follow, result))
}

/** The queries that `restrict` makes for a call come through here too. */
function deliver(settings: Settings, call: Site, session: Session): Promise<unknown> {
  const markers = markersOf(settings, call)
  const fitted = markers.releasingOnError(() => {
    const scoped = settings.embedder?.fitToScope(call, markers.embedding) ?? call
    return fitToBindLimit(markers, scoped, session.bindLimit)
  })
  if (call.operation.reads) return markers.settle(session.send(fitted))
  const toPrisma: Send = (decided, tx) => placeValues(settings, decided, tx)
  return markers.settle(decideRows(settings, fitted, session, toPrisma))
}

function holdsPredicate(call: Site): boolean {
  return placesOf(call).some(({ site }) => site.holdsPredicate) || pendingIn(call).length > 0
}

/** One step of the fluent API. */
function follow(row: unknown, relation: string): unknown {
  return row && (row as Args)[relation]
}
