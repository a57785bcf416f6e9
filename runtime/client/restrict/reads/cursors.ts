import type { Model } from '../../../ir/model.js'
import { constantWhere } from '../../../targets/prisma/fields.js'
import { isArgs, isGiven, narrowed, type Args } from '../../arguments/objects.js'
import { walkCall, type Site } from '../../arguments/walk.js'
import { keyOf } from '../../statements/keys.js'
import type { Rulebook } from '../rules.js'
import { withConditions } from './arguments.js'

// Prisma finds a cursor's row whatever the `where` says, and the page would give its place away.

export type Run = (model: Model, operation: string, args: Args) => Promise<unknown>

export function mayPointAtHiddenRow(rules: Rulebook, { model }: Site, { cursor }: Args): boolean {
  return isArgs(cursor) && isGiven(cursor) && !!rules.filter(model, 'read')
}

/** The arguments, in which a cursor on a hidden row finds nothing, like one on a missing row. */
export async function withCursorsChecked(
  rules: Rulebook,
  { model, operation, args }: Site,
  run: Run,
): Promise<Args> {
  const eachCursor = (change: (args: Args, site: Site) => Args): Args => {
    const visit = (given: Args, site: Site): Args =>
      mayPointAtHiddenRow(rules, site, given) ? change(given, site) : given
    return walkCall({ arguments: visit }, model, operation, args) as Args
  }
  const lookUps: Promise<unknown>[] = []
  eachCursor((given, { model }) => {
    const where = narrowed(given.cursor, rules.passing(model, 'read'))
    lookUps.push(run(model, 'findUnique', { where, select: keyOf(model) }))
    return given
  })
  const rows = await Promise.all(lookUps)
  return eachCursor((given, { model }) =>
    rows.shift() ? given : withConditions(given, [constantWhere(model, false)]),
  )
}
