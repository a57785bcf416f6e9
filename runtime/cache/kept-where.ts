import type { Filter } from '../ir/filter.js'
import { negate } from '../ir/filters/logic.js'
import type { Model } from '../ir/model.js'
import { spoil } from '../ir/rehearsal/stand-in.js'
import { keptOutput, type Prepared } from '../normalize/reuse/reuse.js'
import { LONG_LIST } from '../targets/prisma/limits.js'
import { DIALECTS } from '../targets/prisma/dialect.js'
import type { Where } from '../targets/prisma/target.js'
import { toPrismaWhere } from '../targets/prisma/where.js'

// All that a `where` depends on beside its filter, as bits.
export const EXACT = 1
export const REVERSED = 2
export const CAN_EMBED = 4
export const OPPOSITE = 8
/** It is all of a filter, and so may be empty. */
export const WHOLE = 16

/** The `where` of a filter in frequent use, unless it nears the statement's limit on values. */
export function keptWhere(
  prepared: Prepared,
  manner: number,
  statement: { bound: number },
): Where | undefined {
  const kept = keptOutput(prepared, manner, write)
  if (!kept) return undefined
  let bound = statement.bound + (kept[1] as number)
  for (let at = 2; at < kept.length; at++) bound += kept[at] as number
  const { capacity } = DIALECTS[prepared.plan!.model.schema.provider]
  if (bound + LONG_LIST > capacity) return undefined
  statement.bound = bound
  return kept[0]
}

/** The `where`, and numbers of bound values to add up. */
function write(filter: Filter, model: Model, manner: number): [Where, ...number[]] {
  if (manner & WHOLE && filter.kind === 'constant' && filter.value) return [{}, 0]
  const statement = { bound: 0, lengths: [] }
  const where = toPrismaWhere(manner & OPPOSITE ? negate(filter) : filter, {
    model,
    text: manner & EXACT ? 'exact' : 'collation',
    reversed: !!(manner & REVERSED),
    // A reference belongs to one client, and SQL to one query.
    reference: spoil,
    embed: manner & CAN_EMBED ? spoil : undefined,
    statement,
  })
  return [where, statement.bound, ...statement.lengths]
}
