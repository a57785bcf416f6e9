import { narrowed, type Args } from './arguments/objects.js'
import { withFunction, withKept } from './arguments/other-extensions.js'
import { isPlainData } from './arguments/plain.js'
import { callHoldsPredicate, wrapWhole } from './arguments/traces.js'
import { isRead, returnsRows } from './arguments/walk.js'
import type { Call, Outgoing, Plan } from './call.js'
import { planTotals } from './computed/totals.js'
import { adviseAdapter } from './private/version.js'
import { planProjection } from './projection/projection.js'
import type { Settings } from './settings.js'
import { fitToBindLimit } from './statements/bind-limit.js'
import { sendDecidingOnce } from './statements/decide-once.js'
import { fitToScope } from './statements/scope.js'
import type { Query } from './translate/query.js'
import { translateArguments } from './translate/translate.js'
import { withValues } from './updates/send.js'
import { translateUpdate } from './updates/translate.js'

// What becomes of a call:
//
//     findMany({ where: (u) => u.age >= 18 })   is sent as   findMany({ where: { age: { gte: 18 } } })
//
// 1. `planCall` turns its functions into Prisma's objects, before any other extension sees them.
// 2. Other extensions do their work. What they add is planned too.
// 3. `sendCall` makes sure that the statements that Prisma writes keep the objects' meaning.

/** Survives the spread in another extension's method, so that rows are projected only once. */
const PROJECTED = Symbol('projected')

export function planCall(settings: Settings, call: Call): Plan {
  const { operation, shared } = call
  const whole = withFunction(call.args)
  if (!settings.computed && !call.kept && isRead(operation) && isPlainData(whole)) {
    return { args: whole }
  }
  const query: Query = {
    settings,
    operation,
    args: call.args,
    shared,
    bound: 0,
    hasOtherFilter: false,
  }
  try {
    const model = settings.schema.model(call.model)
    const given = translateUpdate(settings, model, operation, whole)
    let args = translateArguments(query, model, given) as Args | undefined
    if (isFinal(query, call)) return { args, isFinal: true }
    const totals = settings.computed && args && planTotals(query, model, args)
    if (totals) args = totals.args
    const { embedding } = query
    // Another extension may send a read to a replica, whose adapter may not be wrapped.
    const probe = shared && isRead(operation) && embedding?.probe(model)
    if (probe) args = { ...args, where: narrowed(args?.where, [probe]) }
    let kept = typeof (call.args as Args | undefined)?.where === 'function' && args?.where
    const added = shared && !kept && (totals || query.isNarrowed) && (args?.where as Args)?.AND
    if (added) {
      // A column's filter would survive an extension that overwrites AND, so ours must too.
      kept = wrapWhole({ AND: added })
      args = { ...args, where: { ...(args!.where as Args), ...(kept as Args) } }
    }
    args = withKept(args, call.kept)
    const plan = { args, kept, settle: embedding?.settle, release: embedding?.release }
    if (totals) {
      const settle: Plan['settle'] = (sent) => embedding!.settle(sent).then(totals.finish)
      return { ...plan, settle, spellsCount: operation !== 'count' }
    }

    const computes = settings.computed && !call.inHook && !(args && PROJECTED in args)
    if (!query.projects && !(computes && returnsRows(operation))) return plan
    const { args: selecting, finish } = planProjection(settings, call, model, args ?? {})
    const settle: Plan['settle'] = finish
      ? async (sent) => finish(await (embedding?.settle(sent) ?? sent))
      : plan.settle
    return { ...plan, args: { ...selecting, [PROJECTED]: true }, settle }
  } catch (error) {
    query.embedding?.release()
    throw settings.lacksAdapter ? adviseAdapter(error) : error
  }
}

/** Whether it is a read that no other extension sees, with nothing left to plan, count or fit. */
function isFinal(query: Query, call: Call): boolean {
  const { settings, operation } = query
  if (query.hasOtherFilter || query.embedding || query.projects || settings.computed) return false
  // Both counts allow for Json and for paging, but in ways of their own.
  const hasRoom = 4 * query.bound < settings.bindLimit
  return hasRoom && !call.shared && !call.inHook && isRead(operation)
}

export function sendCall(settings: Settings, given: Outgoing): Promise<unknown> {
  const { operation, args } = given
  const model = settings.schema.model(given.model)
  const outgoing = withValues(settings, model, given)
  if (!outgoing.isTranslated && !callHoldsPredicate(model, operation, args)) {
    return outgoing.send(args)
  }
  const query: Query = { settings, operation, args, shared: false, bound: 0 }
  try {
    const fitted = fitToBindLimit(query, model, fitToScope(query, model, args))
    const sent = isRead(operation)
      ? outgoing.send(fitted)
      : sendDecidingOnce(settings, outgoing, model, fitted)
    return query.embedding?.settle(sent) ?? sent
  } catch (error) {
    query.embedding?.release()
    throw settings.lacksAdapter ? adviseAdapter(error) : error
  }
}
