// A step is a change that Prisma can state itself, such as `{ increment: 1 }`.

import { ExpressionifyError, WRAP_ADAPTER } from '../../ir/error.js'
import type { Filter } from '../../ir/filter.js'
import { FALSE, negate } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import type { Assignment } from '../../ir/update.js'
import { cannotHold } from '../../schema/capacity.js'
import { toPrismaWhere } from '../../targets/prisma/where.js'
import { narrowed, type Args } from '../call/objects.js'
import { withColumnsSet, type Pending } from '../call/pending.js'
import { selecting } from '../call/selection.js'
import { changed, type Site } from '../call/site.js'
import { CALLS } from '../operations.js'
import type { Settings } from '../settings.js'
import { codeOf } from '../transactions/database.js'
import type { Session } from '../transactions/session.js'

/** SQLite stores what it gets, and MySQL cuts it to fit unless its `sql_mode` is strict. */
export function failsOnOverflow({ schema }: Model): boolean {
  return /postgresql|cockroachdb|sqlserver/.test(schema.provider)
}

/** Sends a call whose pending values all have a step. */
export async function sendSteps(
  { text, reference }: Settings,
  call: Site,
  pending: readonly Pending[],
  session: Session,
): Promise<unknown> {
  const { model, operation } = call
  const steps = pending.map(({ assignment: { field, step } }): [string, unknown] => [
    field.name,
    { [step!.operator]: step!.by },
  ])
  const sent = withColumnsSet(call, steps)
  const risky = pending.map((it) => it.assignment).filter(({ step }) => step!.overflows !== FALSE)
  if (failsOnOverflow(model) || risky.length === 0) return session.send(sent)

  const target = { model, text, reference }
  const among = (rows: Filter[]): Args =>
    narrowed(
      call.where,
      rows.map((it) => toPrismaWhere(it, target)),
    )
  const find = { model, operation: operation.finds === 'many' ? CALLS.findFirst : CALLS.findUnique }
  const requireRoom = async (): Promise<void> => {
    for (const { field, step, origin } of risky) {
      const search = {
        ...find,
        where: among([step!.overflows]),
        selection: selecting([field.name]),
      }
      if (await session.send(search)) throw cannotHold(model, field, undefined, origin)
    }
  }

  const isInBatch = session.within === 'batch'
  if (operation !== CALLS.update) {
    if (isInBatch) throw notInBatch(risky[0]!)
    await requireRoom()
    return session.send(sent)
  }
  // One row is simply not found if it has no room, and only then is the cause looked up.
  try {
    const fits = risky.map(({ step }) => negate(step!.overflows))
    return await session.send(changed(sent, { where: among(fits) }))
  } catch (error) {
    if (!isInBatch && codeOf(error) === 'P2025') await requireRoom()
    throw error
  }
}

export const isBeyondPrisma = ({ assignment, update }: Pending): boolean =>
  !assignment.step || update.fails !== FALSE

export function needsSql({ update, assignment: { field, origin } }: Pending): ExpressionifyError {
  const isNumber = field.kind === 'scalar' && /Int|Float/.test(field.type)
  const note =
    isNumber && field.optional ? ' That leaves null alone, and in JavaScript null + 1 is 1.' : ''
  const problem =
    update.fails === FALSE
      ? `Prisma cannot state the new value of ${field.name}. It only sets a column, or changes it by a plain number.${note}`
      : 'This function throws for some rows, and Prisma cannot make an update fail for those.'
  return new ExpressionifyError('needs-sql', problem, WRAP_ADAPTER, origin)
}

function notInBatch({ field, origin }: Assignment): ExpressionifyError {
  return new ExpressionifyError(
    'needs-sql',
    `This database lets ${field.name} overflow, so a query looks for such a row first. A batch transaction has no place for one.`,
    `${WRAP_ADAPTER} Or use an interactive transaction.`,
    origin,
  )
}
