import type { Model } from '../../../ir/model.js'
import { copyOf, isGiven, type Args } from '../../arguments/objects.js'
import { walkCall, type Site } from '../../arguments/walk.js'
import type { Outgoing, Transaction } from '../../call.js'
import { sendCall } from '../../client.js'
import { fetchable, withConditions } from '../reads/arguments.js'
import { withCursorsChecked } from '../reads/cursors.js'
import { cannotEnforce, denied, unknownToRules, type Rulebook, type RuleName } from '../rules.js'
import { changeRows, insertRows, withKey } from './bulk.js'
import { checkAll, countAmong } from './checks.js'
import { keysSetBy } from './foreign-keys.js'
import { create, update } from './nested.js'
import {
  findByKey,
  hasCode,
  notFound,
  runnerOf,
  sendWithin,
  uniqueFilterOf,
  writerOf,
  type Writer,
} from './writer.js'

/** The rules that each write may ask of its own model. */
const RULES_OF: Record<string, readonly RuleName[]> = {
  create: ['create'],
  createMany: ['create'],
  createManyAndReturn: ['create'],
  update: ['read', 'update'],
  updateMany: ['read', 'update'],
  updateManyAndReturn: ['read', 'update'],
  upsert: ['read', 'create', 'update'],
  delete: ['read', 'delete'],
  deleteMany: ['read', 'delete'],
  connect: ['read'],
  connectOrCreate: ['read', 'create'],
  disconnect: ['read'],
  set: ['read'],
}

/**
 * A write whose rules all fit in its `where` stays one call. Any other runs in a transaction:
 *
 * 1. `nested.ts` takes it apart, and `rows.ts` and `bulk.ts` write each part.
 * 2. `checks.ts` asks the database whether the written rows pass.
 * 3. The result is read.
 */
export async function sendWrite(
  rules: Rulebook,
  given: Site,
  outgoing: Outgoing,
  hasCursor: boolean,
): Promise<unknown> {
  const { settings } = rules
  const needsChecks = prepare(rules, given)
  const { beside, atomically } = outgoing
  if ((needsChecks && !atomically) || (hasCursor && !beside)) {
    throw cannotEnforce(
      'This write is checked by queries of its own, and a batch transaction of another client has no place for them.',
      'Start the transaction on the restricted client.',
    )
  }
  const args = hasCursor
    ? await withCursorsChecked(rules, given, runnerOf(settings, beside!))
    : given.args
  const site = { ...given, args }
  if (!needsChecks) return sendWithGuards(rules, site, outgoing)
  const write = (): Promise<unknown> =>
    atomically!((tx) => writeChecked(writerOf(rules, tx), site, tx))
  if (site.operation !== 'upsert') return write()
  // Another transaction may create the row after we have looked for it. Then it is there to update.
  return write().catch((error: unknown) =>
    hasCode(error, 'P2002') ? write().catch(() => Promise.reject(error)) : Promise.reject(error),
  )
}

/**
 * Works out the rules before anything is sent, while captured values are as the caller left them.
 * Says whether a `where` is not enough to enforce them.
 */
function prepare(rules: Rulebook, { model, operation, args }: Site): boolean {
  const ask = (target: Model, write: string, alsoUpdates?: boolean): RuleName[] => {
    const names = RULES_OF[write]
    if (!names) throw unknownToRules(`the nested write ${write}`)
    return [...names, ...(alsoUpdates ? (['update'] as const) : [])].filter(
      (name) => rules.passing(target, name)[0],
    )
  }
  const own = ask(model, operation)
  let needsChecks = own.some(
    (name) => name !== 'delete' && (name !== 'read' || operation === 'upsert'),
  )
  const setsKeys = (site: Site): void => {
    const { data, create, update } = site.args
    needsChecks ||= keysSetBy(rules, site.model, [data, create, update].flat() as Args[]).length > 0
  }
  setsKeys({ model, operation, args })
  walkCall(
    {
      writes(writes, { target, link }) {
        // Any nested write may reach a hidden row, or move another row's key.
        needsChecks = true
        for (const name in writes)
          if (isGiven(writes[name])) ask(target, name, link.kind === 'keys')
        return writes
      },
    },
    model,
    operation,
    args,
  )
  return (
    needsChecks || (!operation.startsWith('delete') && fetchable(rules, model, args).length > 0)
  )
}

async function sendWithGuards(
  rules: Rulebook,
  { model, operation, args }: Site,
  outgoing: Outgoing,
): Promise<unknown> {
  const { settings } = rules
  const send = (sent: Args): Promise<unknown> =>
    sendCall(settings, { ...outgoing, args: sent, isTranslated: true })
  if (operation.startsWith('create')) return send(args)
  const fetched = fetchable(rules, model, args).map(({ where }) => where)
  const allowed = operation.startsWith('delete') ? rules.passing(model, 'delete') : []
  try {
    return await send(
      withConditions(args, [...rules.passing(model, 'read'), ...fetched, ...allowed]),
    )
  } catch (error) {
    if (!hasCode(error, 'P2025') || !allowed[0] || !outgoing.beside) throw error
    const writer = writerOf(rules, outgoing.beside)
    throw (await findByKey(writer, model, args.where, fetched)) ? denied(model, 'delete') : error
  }
}

async function writeChecked(writer: Writer, site: Site, tx: Transaction): Promise<unknown> {
  const { model, operation, args } = site
  const { rules } = writer
  const fetched = fetchable(rules, model, args)
  const conditions = fetched.map(({ where }) => where)
  const finish = async (rows: Args[]): Promise<void> => {
    await checkAll(writer)
    for (const { where, model: related } of fetched) {
      if ((await countAmong(writer, model, rows, [where])) < rows.length)
        throw denied(related, 'read')
    }
  }

  if (operation.includes('Many')) {
    const returnsRows = operation.endsWith('Return')
    const [selection, dropKey] = returnsRows
      ? withKey(model, args, rules.settings.omitted(model))
      : []
    const rows = operation.startsWith('create')
      ? await insertRows(writer, model, args, selection)
      : await changeRows(writer, model, withConditions(args, conditions), selection)
    await finish(rows)
    if (dropKey) rows.forEach(dropKey)
    return returnsRows ? rows : { count: rows.length }
  }

  const found = operation !== 'create' && (await findByKey(writer, model, args.where, conditions))
  if (!found && operation === 'update') return notFound(writer, model)
  const row = found
    ? await update(writer, model, found, args.data ?? args.update, args.where)
    : await create(writer, model, args.data ?? args.create)
  await finish([row])
  const selection = copyOf(args)
  for (const key of ['data', 'create', 'update']) delete selection[key]
  selection.where = uniqueFilterOf(model, row)
  // A nested delete may cascade to the row itself, for which Prisma too gives null.
  return sendWithin(rules.settings, model.name, 'findUnique', selection, tx)
}
