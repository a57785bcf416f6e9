import type { Model } from '../../../ir/model.js'
import { constantWhere } from '../../../targets/prisma/fields.js'
import { isGiven, narrowed, type Args } from '../../arguments/objects.js'
import type { Transaction } from '../../call.js'
import { sendCall } from '../../client.js'
import type { Settings } from '../../settings.js'
import { keyIn, keyOf } from '../../statements/keys.js'
import type { Run } from '../reads/cursors.js'
import type { Rulebook, RuleName } from '../rules.js'

/** The state of one checked write. */
export interface Writer {
  readonly rules: Rulebook
  /** Makes a call in the write's transaction, on the true data. */
  readonly run: Run
  readonly runSql: Transaction['runSql']
  /** The rows that are written and not yet checked. */
  readonly written: Written[]
  /** The rows that the write has found or made, by `targetId`. A key may point at those. */
  readonly reached: Set<string>
}

export function writerOf(rules: Rulebook, tx: Transaction): Writer {
  const run = runnerOf(rules.settings, tx)
  return { rules, run, runSql: tx.runSql, written: [], reached: new Set() }
}

export interface Written {
  readonly model: Model
  readonly rule: RuleName
  rows: Args[]
  /** Set once the rows have passed, and a delete may have taken some. */
  mayBeGone?: boolean
}

/** Each call goes through the same last step as a call with a predicate. */
export function runnerOf(settings: Settings, tx: Transaction): Run {
  return async ({ name: model }, operation, args) =>
    sendWithin(settings, model, operation, args, {
      ...tx,
      send: (sent) => tx.run(model, operation, sent),
    })
}

export function sendWithin(
  settings: Settings,
  model: string,
  operation: string,
  args: Args,
  tx: Transaction,
): Promise<unknown> {
  const send = (sent: Args): Promise<unknown> => tx.send(sent, operation)
  const within = { ...tx, send }
  const call = { model, operation, args, isTranslated: true, send, beside: within }
  return sendCall(settings, { ...call, inTransaction: (work) => work(within) })
}

/** A `select` of the columns by which a row is named and linked. */
export function linkColumnsOf(model: Model): Args {
  const select = keyOf(model)
  for (const field of model.fields.values()) {
    if (field.kind !== 'relation' || field.link.kind !== 'keys') continue
    for (const name of field.link.own) if (model.fields.has(name)) select[name] = true
  }
  return select
}

export function uniqueFilterOf(model: Model, row: Args): Args {
  return model.key.length > 1 ? { [model.keyName]: keyIn(model, row) } : keyIn(model, row)
}

/** The visible row that has a unique key and meets some conditions. */
export async function findByKey(
  { rules, run }: Writer,
  model: Model,
  unique: unknown,
  conditions: Args[] = [],
): Promise<Args | null> {
  const where = narrowed(unique, [...rules.passing(model, 'read'), ...conditions])
  return (await run(model, 'findUnique', { where, select: linkColumnsOf(model) })) as Args | null
}

/** The visible rows that pass a filter and meet some conditions. */
export async function findAll(
  { rules, run }: Writer,
  model: Model,
  filter: unknown,
  conditions: Args[],
  more: Args = {},
): Promise<Args[]> {
  const where = narrowed(isGiven(filter) ? filter : {}, [
    ...rules.passing(model, 'read'),
    ...conditions,
  ])
  return (await run(model, 'findMany', { where, select: linkColumnsOf(model), ...more })) as Args[]
}

/** Fails with Prisma's own error for a row that is not there. */
export async function notFound({ run }: Writer, model: Model): Promise<never> {
  const search = { where: constantWhere(model, false), select: keyOf(model) }
  return (await run(model, 'findFirstOrThrow', search)) as never
}

export function hasCode(error: unknown, code: string): boolean {
  return (error as { code?: unknown } | undefined)?.code === code
}
