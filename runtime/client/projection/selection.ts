import { expand } from '../../expand/expand.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Model, RelationField } from '../../ir/model.js'
import { holdsForeignKey } from '../../schema/relations.js'
import type { Where } from '../../targets/prisma/target.js'
import { isArgs, type Args } from '../call/objects.js'
import {
  column,
  countedIn,
  includedIn,
  returns,
  selecting,
  USUAL,
  withColumns,
  withPick,
} from '../call/selection.js'
import { changed, type Site } from '../call/site.js'
import { wrapPart } from '../call/traces.js'
import { SELECTED, type Operation } from '../operations.js'
import type { Settings } from '../settings.js'
import { callOn, defaultFields, setComputed } from './fetched-row.js'
import { addReads, noReads, type RelationReads, type RowReads } from './reads.js'
import type { Deferred } from './second-query.js'

/** What to ask Prisma for at one place in a result, and how to make the caller's rows from that. */
export interface Fetch {
  readonly site: Site
  readonly finish?: ((row: Args) => unknown) | undefined
  readonly nested: Record<string, Fetch>
}

interface Planning {
  readonly settings: Settings
  /** Collects the computed fields that need a second query. */
  readonly deferred: Deferred[]
  /** Whether another extension is going to see the selection. */
  readonly isShared: boolean
}

export function finishRows({ finish }: Pick<Fetch, 'finish'>, value: unknown): unknown {
  if (!finish || !isArgs(value)) return value
  return Array.isArray(value) ? value.map((row) => finish(row)) : finish(value)
}

/**
 * Adds to a site's selection what its projection and its computed fields read, and what `outer` says
 * that those of a parent read. `takesNoList` is for the operations that can include only a parent.
 */
export function planSelection(
  planning: Planning,
  given: Site,
  outer?: RowReads,
  takesNoList?: boolean,
): Fetch {
  const { settings, deferred } = planning
  const { model, selection: asked = USUAL } = given
  const { isExplicit, project } = asked
  const fields = settings.fieldsOf(model) ?? {}
  const names = Object.keys(fields).filter((name) => returns(asked, name))

  const addFields = (into: RowReads): void =>
    names.forEach((name) => addReads(settings, into, name))
  let need = noReads(model)
  addFields(need)
  const later = clashes(need, given, takesNoList) && { model, names, rows: new Map() }
  if (later || outer) need = outer ?? noReads(model)
  if (later) deferred.push(later)
  else if (outer) addFields(outer)
  if (project) addReads(settings, need, expand(project))

  const columns = [...need.columns, ...(later ? model.key : [])]
  if (need.whole) columns.push(...defaultFields(settings, model))
  const picks = asked.picks.filter(({ name }) => !Object.hasOwn(fields, name))
  const [wider, added] = withColumns(
    changed(given, { selection: { isExplicit, picks } }),
    columns,
    settings.omitted(model),
  )
  let selection = wider.selection!
  const hidden = new Set(added)
  const nested: Record<string, Fetch> = {}

  const ownCounts: Site[] = []
  const relations = includedIn(given).map(({ relation }) => relation!.name)
  for (const name of new Set([...relations, ...need.relations.keys()])) {
    const relation = model.fields.get(name) as RelationField
    const [included, counted] = [siteOf(includedIn(given), name), siteOf(countedIn(given), name)]
    const use = need.relations.get(name)
    const plan = use && planOf(use, included, counted)
    const own = (operation: Operation, where: Where | undefined): Site => {
      const traced = where && planning.isShared ? wrapPart(where) : where
      return { model: relation.target, operation, relation, where: traced, holdsPredicate: !!where }
    }
    if (use) use.counted = plan?.counted
    if (plan?.counted && !counted)
      ownCounts.push(own(SELECTED.count, plan.counted === 'all' ? undefined : plan.where))
    if (included && plan?.fetches && isNarrowed(included)) throw cannotDefer(model, names)
    const wanted =
      included ??
      (plan?.fetches && changed(own(SELECTED.include, plan.where), { selection: selecting([]) }))
    if (!wanted) continue
    const inner = planSelection(planning, wanted, plan?.fetches ? use?.need : undefined)
    selection = withPick(selection, { kind: 'relation', name, site: inner.site })
    if (!included) hidden.add(name)
    else if (inner.finish) nested[name] = inner
  }
  if (ownCounts.length > 0) {
    const finish = (row: Args): Args => without(row, (name) => !!siteOf(ownCounts, name))
    if (countedIn(given).length > 0) nested._count = { site: given, finish, nested }
    else hidden.add('_count')
    selection = withPick(selection, {
      kind: 'counts',
      name: '_count',
      sites: [...countedIn(given), ...ownCounts],
    })
  }
  // Prisma takes no empty `select`.
  if (isExplicit && (project || outer || names.length > 0) && selection.picks.length === 0) {
    const name = model.key[0] ?? (defaultFields(settings, model)[0] as string)
    selection = withPick(selection, column(name, true))
    hidden.add(name)
  }

  const site = changed(given, { selection })
  if (project) return { site, nested, finish: (row) => callOn(settings, project, need, row) }
  if (hidden.size + names.length + Object.keys(nested).length === 0) return { site, nested }
  const finish = (row: Args): Args => {
    const result = without(row, (name) => hidden.has(name))
    for (const name in nested) result[name] = finishRows(nested[name] as Fetch, row[name])
    if (later) later.rows.set(result, row)
    else {
      for (const name of names) {
        setComputed(result, name, () => callOn(settings, fields[name] as AnyFunction, need, row))
      }
    }
    return result
  }
  return { site, nested, finish }
}

function without(row: Args, isHidden: (name: string) => boolean): Args {
  const result: Args = {}
  for (const name of Object.keys(row)) if (!isHidden(name)) result[name] = row[name]
  return result
}

function siteOf(sites: readonly Site[], name: string): Site | undefined {
  return sites.find(({ relation }) => relation!.name === name)
}

function isNarrowed({ where, cursor, options = {} }: Site): boolean {
  return (where ?? cursor ?? options.take ?? options.skip ?? options.distinct) !== undefined
}

/** Prisma fetches a relation once and counts it once, so all reads share those with the caller. */
function planOf(
  { reads }: RelationReads,
  included: Site | undefined,
  counted: Site | undefined,
): { counted?: RelationReads['counted']; fetches: boolean; where?: Where | undefined } {
  const isTotal = (read: RelationReads['reads'][number]): boolean =>
    read.counts && read.filters.length === 0
  const needsAll = reads.some((read) => read.filters.length === 0 && !isTotal(read))
  const total = reads.some(isTotal)
  if (needsAll || (included && !isNarrowed(included)) || (total && counted?.where))
    return { fetches: true }
  const filtered = reads.filter((read) => !isTotal(read))
  const wheres = [...new Set(filtered.map((read) => read.filters))].map((all) => join('AND', all))
  const where = wheres.length > 0 ? join('OR', wheres) : undefined
  if (total) return { counted: 'all', fetches: !!where, where }
  const onlyCounts = wheres.length === 1 && !counted && reads.every((read) => read.counts)
  return onlyCounts ? { counted: 'filtered', fetches: false, where } : { fetches: !!where, where }
}

function join(operator: 'AND' | 'OR', parts: readonly Where[]): Where {
  return parts.length === 1 ? (parts[0] as Where) : { [operator]: parts }
}

/** Whether the functions read related rows that this query cannot fetch beside the caller's own. */
function clashes({ model, relations }: RowReads, site: Site, takesNoList?: boolean): boolean {
  return [...relations].some(([name, use]) => {
    if (takesNoList && !holdsForeignKey(model.fields.get(name))) return true
    const included = siteOf(includedIn(site), name)
    if (!included) return false
    return isNarrowed(included)
      ? planOf(use, included, siteOf(countedIn(site), name)).fetches
      : clashes(use.need, included)
  })
}

export function cannotDefer(model: Model, names: readonly string[]): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `The computed fields of ${model.name} (${names.join(', ')}) read related rows that this query cannot also fetch, and a second query would not be safe here.`,
    'Leave them out with `omit` or `select`, or include the relation without narrowing it.',
  )
}
