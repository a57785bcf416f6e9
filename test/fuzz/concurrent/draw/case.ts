// A case is a few actors that run beside one another. Each performs one step:
//
//   call                          see calls.ts
//   transaction { steps }         an interactive transaction, which may be nested in another
//   batch { steps }               $transaction([…])
//   together { method, steps }    Promise.all, race or allSettled
//   caught { step }               its error is ignored
//   unawaited { step }            it is started, and the next step follows at once
//   pause, throw
import { drawCall, drawRivalCall, HALVES, plainCreate } from './calls.js'
import { drawRules } from './functions.js'

const SQLITE_ADAPTERS = ['own', 'own', 'likeBetterSqlite3', 'likeBetterSqlite3', 'likeD1Http']
const SCHEDULES = Array.from({ length: 1000 }, (_, seed) => seed)
/** Above any other value in a statement, so that a statement shows which call it is from. */
const FIRST_STAMP = 1001

export function drawCase(g, { schema, provider }) {
  const adapter = provider === 'sqlite' ? g.pick(SQLITE_ADAPTERS) : 'own'
  const sql = g.chance(0.4)
  const rules = g.maybe(0.7, () => drawRules(g, { sql }))
  const half = g.pick(HALVES)
  let stamp = FIRST_STAMP
  const context = { schema, provider, adapter, sql, rules, half, nextStamp: () => stamp++ }
  const canRollBack = adapter !== 'likeD1Http'
  const schedule = g.pick(SCHEDULES)
  const failureKind = g.maybe(canRollBack ? 0.07 : 0, () => g.pick(['statement', 'transaction']))

  const unrestricted = { ...context, rules: undefined }
  const actor = (own) => ({ rules: own.rules, step: drawOutermost(g, own) })
  const rival = () => ({ step: drawRival(g, unrestricted) })
  const other = () =>
    g.oneOf(
      rival,
      () => actor(context),
      () => actor(g.pick([context, unrestricted])),
      () => ({ step: plainCreate(unrestricted) }),
    )
  const crowd = () => [actor(context), g.maybe(0.7, other), g.maybe(0.2, other)].filter(Boolean)
  // A race needs its statements in one order of a few, which a crowd seldom leaves room for.
  const duel = () => [{ rules, step: drawCall(g, context) }, rival()]
  const actors = fairTo(adapter, g.oneOf(duel, crowd, crowd))
  return { provider, adapter, sql, rules, schedule, failureKind, actors }
}

/** On a shared connection, Prisma alone lets the user's transaction take in a plain call. */
function fairTo(adapter, actors) {
  const hasTransaction = actors.some(({ step }) => step.kind !== 'call')
  if (adapter !== 'likeBetterSqlite3' || !hasTransaction) return actors
  return actors.filter(({ step }) => !step.isPlain)
}

function drawOutermost(g, context) {
  const call = () => drawCall(g, context)
  if (context.adapter === 'likeD1Http') return call()
  const transaction = () => drawTransaction(g, context)
  const batch = () => ({
    kind: 'batch',
    steps: several(g, () => drawCall(g, { ...context, isInBatch: true })),
  })
  return g.oneOf(call, call, call, transaction, transaction, transaction, batch)
}

/** In a transaction, the rival holds its lock for as long as the scheduler likes. */
function drawRival(g, context) {
  const call = drawRivalCall(g, context)
  const holdsLock = context.adapter === 'own' && g.chance(0.7)
  return holdsLock ? { kind: 'transaction', steps: [call, { kind: 'pause' }] } : call
}

const several = (g, draw) => [g.oneOf(draw), g.maybe(0.6, draw), g.maybe(0.2, draw)].filter(Boolean)

function drawTransaction(g, context) {
  const levels = ['ReadCommitted', 'RepeatableRead', 'Serializable']
  const isolationLevel = g.maybe(context.provider === 'sqlite' ? 0 : 0.15, () => g.pick(levels))
  const mayNest = g.chance(0.3)
  // Prisma alone rolls a plain call back with a nested transaction that happens to be open. And of
  // two that begin together, it resolves the second to undefined if the first fails.
  const plainCalls = { left: context.rules ? Infinity : mayNest ? 0 : 1 }
  return { ...drawBody(g, { ...context, mayNest, plainCalls }), isolationLevel }
}

function drawBody(g, context) {
  const steps = several(g, () => drawStep(g, context))
  const last = g.maybe(0.25, () => ({ kind: g.pick(['throw', 'pause']) }))
  return { kind: 'transaction', steps: last ? [...steps, last] : steps }
}

function drawStep(g, context) {
  const call = () => drawCall(g, context)
  const nested = () => drawBody(g, { ...context, mayNest: false })
  const plain = () => (context.plainCalls.left-- > 0 ? plainCreate(context) : call())
  const work = () => g.oneOf(call, call, plain, context.mayNest && nested)
  const caught = (draw) => () => ({ kind: 'caught', step: draw() })
  const together = () => ({
    kind: 'together',
    method: g.pick(['all', 'all', 'allSettled', 'race']),
    steps: [work(), work(), g.maybe(0.2, work)].filter(Boolean),
  })
  const unawaited = () => ({ kind: 'unawaited', step: work() })
  return g.oneOf(work, caught(work), caught(work), together, caught(together), unawaited)
}

export const stepsIn = (step) => [
  step,
  ...(step.steps ?? (step.step ? [step.step] : [])).flatMap(stepsIn),
]

export const callsOf = ({ actors }) =>
  actors.flatMap(({ step }) => stepsIn(step)).filter(({ kind }) => kind === 'call')
