import { ExpressionifyError, WRAP_ADAPTER } from '../../ir/error.js'
import { countValues } from '../../targets/prisma/count.js'
import { MARKER_VALUES } from '../../targets/prisma/limits.js'
import { changed, mapSites, placesOf, type Place, type Site } from '../call/site.js'
import type { Settings } from '../settings.js'
import { sqlStepsOf } from '../sql-steps.js'
import { changesWhileSplit } from './changes.js'
import { cursorValues, listsOf, valuesBeside } from './count.js'
import type { List } from './count.js'
import { distinctValues, rewriteLists, type Remedy } from './lists.js'
import type { Markers } from './markers.js'
import { isAffected } from './reads.js'
import { keyColumnsOf, statementOf } from './sites.js'

// When a statement has too many values, Prisma cuts its longest list into parts and runs it once
// for each. That is right for `id IN (…) AND …`, and wrong under an OR, a NOT or a relation.

interface Statement {
  values: number
  readonly filters: [Site, picksRows: boolean][]
  /** The site that it is for. The others in it are that one's counts and joined relations. */
  site: Site
  keyColumns: number
}

/** The call, changed so that no statement is split where that is wrong. Or it throws. */
export function fitToBindLimit(markers: Markers, call: Site, bindLimit: number): Site {
  const { settings } = markers
  const statements = new Map<Site, Statement>()
  const inOrder = placesOf(call).map((place) => {
    const { site } = place
    const { model, where, having, cursor } = site
    if (!where && !having && !cursor) return undefined
    const first = statementOf(place, settings.joinsRelations)
    const statement = statements.get(first.site) ?? open(first)
    statements.set(first.site, statement)
    statement.keyColumns = Math.max(statement.keyColumns, keyColumnsOf(site))
    if (cursor) statement.values += cursorValues(site)
    // Prisma never splits a statement that has groups, and takes no marker in `having`.
    if (having) statement.values += countValues(model, having)
    const picksRows = first === place || (!!place.writes && !place.writes.isList)
    statement.values += countValues(model, where)
    statement.filters.push([site, picksRows])
    return statement
  })

  const remedies = new Map<Statement | undefined, Remedy>()
  for (const statement of statements.values()) {
    const remedy = remedyFor(settings, statement, bindLimit)
    if (remedy) remedies.set(statement, remedy)
  }
  if (remedies.size === 0) return call
  return mapSites(call, ({ site }) => {
    const remedy = remedies.get(inOrder.shift())
    return remedy && site.where
      ? changed(site, { where: rewriteLists(markers, site, remedy) })
      : site
  })
}

function open(place: Place): Statement {
  const { site } = place
  return {
    values: valuesBeside(place),
    filters: [],
    site,
    keyColumns: keyColumnsOf(site),
  }
}

function remedyFor(
  settings: Settings,
  statement: Statement,
  bindLimit: number,
): Remedy | undefined {
  const { embedder } = settings
  const { keyColumns, site } = statement
  let room = bindLimit - statement.values
  if (keyColumns === 0 && room >= 0) return undefined

  const all = listsOf(statement.filters)
  // As SQL a list binds one value. A long one also leaves more room for keys that way.
  const inSqlAbove = !embedder ? Infinity : room < keyColumns ? MARKER_VALUES : bindLimit / 10
  const lists = all.lists.filter(({ field, values }) => {
    const moves = values.length > inSqlAbove && sqlStepsOf(settings)!.canBecomeSql(field, values)
    if (moves) room += values.length - MARKER_VALUES
    return !moves
  })
  const longest = lists.reduce((most, { values }) => Math.max(most, values.length), 0)

  if (room >= keyColumns) {
    // With no list longer than this, the keys are the longest whenever the statement is too long.
    const maxLength = keyColumns > 0 ? Math.floor(room / keyColumns) : Infinity
    const isFine = longest <= maxLength && lists.length === all.lists.length
    if (isFine && !all.preventsSplit) return undefined
    if (longest <= maxLength || maxLength > MARKER_VALUES) {
      return { inSqlAbove, maxLength, allowsSplit: keyColumns > 0 }
    }
  }

  const [split] = lists
    .filter((list) => list.isPartition && canSplit(settings, site, list))
    .sort((a, b) => b.values.length - a.values.length)
  const distinct = split && distinctValues(split)
  if (!distinct || room + split.values.length <= keyColumns || distinct.length <= MARKER_VALUES) {
    throw tooManyValues(statement, bindLimit, !!embedder)
  }
  const partition = { values: split.values, distinct }
  return { inSqlAbove, maxLength: distinct.length - 1, allowsSplit: true, partition }
}

/** Whether running the site's statement once for each part of a list does what running it once does. */
function canSplit(settings: Settings, site: Site, { field }: List): boolean {
  const { model, operation, relation, where, cursor, update, options = {} } = site
  if (cursor || ['orderBy', 'take', 'skip', 'limit'].some((key) => key in options)) return false
  if (operation.finds === 'first') return true
  if (operation.finds !== 'many' || operation.gives === 'totals') return false
  // PostgreSQL may be asked for DISTINCT ON, which holds within one part only.
  if (operation.reads) return !('distinct' in options) || model.schema.provider !== 'postgresql'
  // A nested write finds its rows before it changes any.
  if (relation) return true
  if (update && field.name in update.columns) return false
  return !isAffected(settings, model, where, changesWhileSplit(site))
}

function tooManyValues(
  { values, site }: Statement,
  limit: number,
  hasSql: boolean,
): ExpressionifyError {
  return new ExpressionifyError(
    hasSql ? 'too-complex' : 'needs-sql',
    `With all its filters, one statement on ${site.model.name} would bind about ${values} values. Prisma binds ${limit}, and splitting this statement would change its result.`,
    hasSql
      ? 'Test long lists with includes() inside a predicate, where each binds as one value.'
      : `${WRAP_ADAPTER} It binds a long list as one value. Or shorten the lists.`,
  )
}
