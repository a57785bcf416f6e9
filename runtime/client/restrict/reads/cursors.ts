import { constantWhere } from '../../../targets/prisma/fields.js'
import { narrowed } from '../../call/objects.js'
import { selecting } from '../../call/selection.js'
import { mapSites, narrowedSite, placesOf, type Site } from '../../call/site.js'
import { CALLS } from '../../operations.js'
import { notInBatch } from '../../transactions/session.js'
import { run, type Access } from '../access.js'

// Prisma finds a cursor's row whatever the `where` says, and the page would give its place away.

/** The call, in which a cursor on a hidden row finds nothing, like one on a missing row. */
export async function withCursorsChecked(access: Access, call: Site): Promise<Site> {
  const { rules, session } = access
  const hidden = new Set<unknown>()
  for (const { site } of placesOf(call)) {
    const { model, cursor } = site
    if (!cursor || !rules.limits(model, 'read')) continue
    if (session.within === 'batch') throw notInBatch(call)
    const where = narrowed(cursor, rules.passing(model, 'read'))
    if (!(await run(access, model, CALLS.findUnique, { where, selection: selecting(model.key) })))
      hidden.add(cursor)
  }
  if (hidden.size === 0) return call
  return mapSites(call, ({ site }) =>
    hidden.has(site.cursor) ? narrowedSite(site, [constantWhere(site.model, false)]) : site,
  )
}
