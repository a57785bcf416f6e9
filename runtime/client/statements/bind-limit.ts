import { ExpressionifyError } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { isArgs, isGiven, type Args } from '../arguments/objects.js'
import { walkCall, type FilterKey, type Site } from '../arguments/walk.js'
import type { Query } from '../translate/query.js'
import { changesWhileSplit } from './changes.js'
import { countFilter, cursorValues, valuesBeside } from './count.js'
import type { Count, List } from './count.js'
import { canBecomeSql, distinctValues, rewriteLists, type Remedy } from './lists.js'
import { isAffected } from './reads.js'
import { keyColumnsOf, statementOf } from './sites.js'

// When a statement has too many values, Prisma cuts its longest list into parts and runs it once
// for each. That is right for `id IN (…) AND …`, and wrong under an OR, a NOT or a relation.

interface Statement extends Count {
  /** The site that it is for. The others in it are that one's counts and joined relations. */
  site: Site
  keyColumns: number
  remedy?: Remedy | undefined
}

/** A marker for SQL binds three values. */
const MARKER_VALUES = 3

/** The arguments, changed so that no statement is split where that is wrong. Or it throws. */
export function fitToBindLimit(query: Query, model: Model, args: Args): Args {
  const statements = new Map<object, Statement>()
  const inOrder: Statement[] = []

  const count = (where: unknown, site: Site, key: FilterKey): unknown => {
    const owner = statementOf(site, query.settings.joinsRelations)
    const statement = statements.get(owner) ?? open(Array.isArray(owner) ? site : (owner as Site))
    statements.set(owner, statement)
    inOrder.push(statement)
    statement.keyColumns = Math.max(statement.keyColumns, keyColumnsOf(site))
    if (key === 'cursor') statement.values += cursorValues(site.model, site.args)
    // Prisma never splits a statement that has groups, and takes no marker in `having`.
    else if (key === 'having') statement.values += countFilter(site.model, where).values
    else countFilter(site.model, where, statement, owner === site)
    return where
  }
  walkCall({ filter: count }, model, query.operation, args)

  for (const statement of statements.values()) statement.remedy = remedyFor(query, statement)
  if (!inOrder.some(({ remedy }) => remedy)) return args
  const apply = (where: unknown, site: Site, key: FilterKey): unknown => {
    const { remedy } = inOrder.shift()!
    return remedy && key === 'where' ? rewriteLists(query, site, where, remedy) : where
  }
  return walkCall({ filter: apply }, model, query.operation, args) as Args
}

function open(site: Site): Statement {
  return {
    values: valuesBeside(site),
    lists: [],
    preventsSplit: false,
    site,
    keyColumns: keyColumnsOf(site),
    remedy: undefined,
  }
}

function remedyFor(query: Query, statement: Statement): Remedy | undefined {
  const { bindLimit, embedder } = query.settings
  const { keyColumns, site } = statement
  let room = bindLimit - statement.values
  if (keyColumns === 0 && room >= 0) return undefined

  // As SQL a list binds one value. A long one also leaves more room for keys that way.
  const inSqlAbove = !embedder ? Infinity : room < keyColumns ? MARKER_VALUES : bindLimit / 10
  const lists = statement.lists.filter(({ field, values }) => {
    const moves = values.length > inSqlAbove && canBecomeSql(field, values)
    if (moves) room += values.length - MARKER_VALUES
    return !moves
  })
  const longest = lists.reduce((most, { values }) => Math.max(most, values.length), 0)

  if (room >= keyColumns) {
    // With no list longer than this, the keys are the longest whenever the statement is too long.
    const maxLength = keyColumns > 0 ? Math.floor(room / keyColumns) : Infinity
    const isFine = longest <= maxLength && lists.length === statement.lists.length
    if (isFine && !statement.preventsSplit) return undefined
    if (longest <= maxLength || maxLength > MARKER_VALUES) {
      return { inSqlAbove, maxLength, allowsSplit: keyColumns > 0 }
    }
  }

  const [split] = lists
    .filter((list) => list.isPartition && canSplit(query, site, list))
    .sort((a, b) => b.values.length - a.values.length)
  const distinct = split && distinctValues(split)
  if (!distinct || room + split.values.length <= keyColumns || distinct.length <= MARKER_VALUES) {
    throw tooManyValues(statement, bindLimit, !!embedder)
  }
  const partition = { values: split.values, distinct }
  return { inSqlAbove, maxLength: distinct.length - 1, allowsSplit: true, partition }
}

/** Whether running the site's statement once for each part of a list does what running it once does. */
function canSplit({ settings }: Query, site: Site, { field }: List): boolean {
  const { model, operation, args, parent } = site
  if (['orderBy', 'take', 'skip', 'cursor', 'limit'].some((key) => isGiven(args[key]))) return false
  if (operation === 'findMany' || operation === 'include') {
    // PostgreSQL may be asked for DISTINCT ON, which holds within one part only.
    return !isGiven(args.distinct) || model.schema.provider !== 'postgresql'
  }
  if (operation.startsWith('findFirst')) return true
  if (!/^(update|delete)Many/.test(operation)) return false
  // A nested one finds its rows before it changes any.
  if (parent) return true
  if (isArgs(args.data) && field.name in args.data) return false
  return !isAffected(settings, model, args.where, changesWhileSplit(site))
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
      : "Wrap the adapter in withSql() from 'prisma-expressionify/sql', which binds a long list as one value, or shorten the lists.",
  )
}
