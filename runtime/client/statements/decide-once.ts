import { ExpressionifyError } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import { isGiven, type Args } from '../arguments/objects.js'
import { filterHoldsPredicate } from '../arguments/traces.js'
import type { Site } from '../arguments/walk.js'
import type { Outgoing, Transaction } from '../call.js'
import type { Settings } from '../settings.js'
import { pendingIn } from '../updates/pending.js'
import { withAnswers, type Question } from './answers.js'
import { changesAt } from './changes.js'
import { countFilter } from './count.js'
import { filtersFor, isCumulative, keyOf, mixesKeys, repeatsRows } from './keys.js'
import { isAffected } from './reads.js'

/**
 * Prisma reads some filters again after it has begun to write, and leaves a few out. There the
 * database is asked first, in the write's own transaction, and the write is given the answer:
 *
 *     deleteMany({ where: hasDocs })   is sent as   deleteMany({ where: { id: { in: [3, 8] } } })
 *
 * Every other write is sent as it is.
 */
export function sendDecidingOnce(
  settings: Settings,
  outgoing: Outgoing,
  model: Model,
  args: Args,
): Promise<unknown> {
  const { operation, inTransaction } = outgoing
  const root: Site = { model, operation, args }
  const questions: Question[] = []
  const isBulk = /^(update|delete)Many/.test(operation)
  if (!isBulk) withAnswers(settings, root, (question) => void questions.push(question))
  const mustAsk = isBulk ? needsKeys(settings, root, !inTransaction) : questions.length > 0
  if (!mustAsk) return outgoing.send(args)
  if (!inTransaction) throw notInBatch(root)

  return inTransaction(async (tx) => {
    if (isBulk) return writeByKeys(settings, root, tx)
    const answers: unknown[] = []
    for (const { model, args } of questions)
      answers.push(await tx.run(model.name, 'findUnique', args))
    return tx.send(withAnswers(settings, root, () => answers.shift()))
  })
}

function needsKeys(settings: Settings, site: Site, isInBatch: boolean): boolean {
  const { model, args } = site
  const changes = changesAt(site)
  // Prisma's own cascade ignores `limit`, and takes the children of rows that it then keeps.
  const overreaches = !changes.isRowByRow && changes.rows.size > 0 && isGiven(args.limit)
  // A batch cannot ask. It is not refused where only the count of a very large write is at stake.
  const repeats = repeatsRows(site, args.where) && (!isInBatch || isCumulative(args.data))
  // Under its own actions Prisma deletes by the filter and the keys, and cannot split both.
  const isCrowded =
    !isInBatch &&
    model.schema.relationMode === 'prisma' &&
    countFilter(model, args.where).values > 0.9 * settings.bindLimit
  const isAtRisk =
    isCrowded ||
    overreaches ||
    repeats ||
    mixesKeys(site, args.where) ||
    isAffected(settings, model, args.where, changes)
  if (!isAtRisk) return false
  return filterHoldsPredicate(model, args.where) || pendingIn(site.operation, args).length > 0
}

async function writeByKeys(
  { bindLimit }: Settings,
  { model, args }: Site,
  tx: Transaction,
): Promise<unknown> {
  const { where, limit, ...rest } = args
  const search = { where, select: keyOf(model), ...(isGiven(limit) && { take: limit }) }
  const rows = (await tx.run(model.name, 'findMany', search)) as Args[]
  const filters = rows[0] ? filtersFor(model, rows, bindLimit) : [constantWhere(model, false)]
  const results: unknown[] = []
  for (const where of filters) results.push(await tx.send({ ...rest, where }))
  if (Array.isArray(results[0])) return results.flat()
  return { count: (results as { count: number }[]).reduce((sum, { count }) => sum + count, 0) }
}

function notInBatch({ model, operation }: Site): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `A predicate in this ${operation} on ${model.name} must be decided before the write begins, which takes a query of its own. A batch transaction has no place for one.`,
    'Use an interactive transaction: db.$transaction(async (tx) => { … }).',
  )
}
