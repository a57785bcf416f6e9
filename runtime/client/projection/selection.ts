import { expand } from '../../expand/expand.js'
import type { Model } from '../../ir/model.js'
import type { Where } from '../../targets/prisma/target.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import { addReads, noReads, isRelation, type RowReads, type RelationReads } from './reads.js'
import { copyOf, isArgs, isGiven, type Args } from '../arguments/objects.js'
import { wrapPart } from '../arguments/traces.js'
import type { Settings } from '../settings.js'
import type { Deferred } from './second-query.js'
import { callOn, defaultFields, setComputed } from './fetched-row.js'

/** What to ask Prisma for at one place in a result, and how to make the caller's rows from that. */
export interface Selection {
  readonly args: Args
  readonly finish?: ((row: Args) => unknown) | undefined
  readonly nested: Record<string, Selection>
}

interface Planning {
  readonly settings: Settings
  /** Collects the computed fields that need a second query. */
  readonly deferred: Deferred[]
  /** Whether another extension is going to see the selection. */
  readonly isShared: boolean
}

export function finishRows({ finish }: Pick<Selection, 'finish'>, value: unknown): unknown {
  if (!finish || !isArgs(value)) return value
  return Array.isArray(value) ? value.map((row) => finish(row)) : finish(value)
}

/**
 * Adds to a selection what its projection and its computed fields read, and what `outer` says that
 * those of a parent read. `flat` is for the operations that can return no list.
 */
export function selectionOf(
  planning: Planning,
  model: Model,
  given: Args,
  outer?: RowReads,
  flat?: boolean,
): Selection {
  const { settings, deferred } = planning
  const project = typeof given.select === 'function' && (given.select as AnyFunction)
  const selects = !!given.select
  const args = copyOf(given)
  const picks = copyOf(project ? {} : (given.select ?? given.include))
  const omit = copyOf(given.omit)
  const fields = settings.fieldsOf(model) ?? {}
  const names = Object.keys(fields).filter(
    (name) => ((selects ? picks : omit)[name] === true) === selects,
  )
  for (const name in fields) delete (selects ? picks : omit)[name]

  const needsOf = (into: RowReads) => names.forEach((name) => addReads(settings, into, name))
  let need = noReads(model)
  needsOf(need)
  const later = clashes(need, given, flat) && { model, names, rows: new Map() }
  if (later || outer) need = outer ?? noReads(model)
  if (later) deferred.push(later)
  else if (outer) needsOf(outer)
  if (project) addReads(settings, need, expand(project))

  const hidden = new Set<string>()
  const nested: Record<string, Selection> = {}
  const columns = [...need.columns, ...(later ? model.key : [])]
  if (need.whole) columns.push(...defaultFields(settings, model))
  for (const name of columns) {
    if (selects ? argsOf(picks[name]) : (omit[name] ?? settings.omitted(model)?.[name]) !== true)
      continue
    ;(selects ? picks : omit)[name] = selects
    hidden.add(name)
  }

  const counts = countsOf(model, picks)
  const ownCounts: Args = {}
  for (const name of new Set([...Object.keys(picks), ...need.relations.keys()])) {
    const field = model.fields.get(name)
    if (!isRelation(field)) continue
    const asked = argsOf(picks[name])
    const use = need.relations.get(name)
    const plan = use && planOf(use, asked, argsOf(counts[name]), planning.isShared)
    if (use) use.counted = plan?.counted
    if (plan?.counted && !argsOf(counts[name])) ownCounts[name] = plan.count
    if (asked && plan?.rows && isNarrowed(asked)) throw cannotDefer(model, names)
    const wanted = asked ?? (plan?.rows && { ...plan.rows, select: {} })
    if (!wanted) continue
    const selection = selectionOf(planning, field.target, wanted, plan?.rows && use?.need)
    picks[name] = selection.args
    if (!asked) hidden.add(name)
    else if (selection.finish) nested[name] = selection
  }
  if (Object.keys(ownCounts).length > 0) {
    const finish = (row: Args) => without(row, (name) => name in ownCounts)
    if (argsOf(picks._count)) nested._count = { args, finish, nested }
    else hidden.add('_count')
    picks._count = { select: { ...counts, ...ownCounts } }
  }
  if (selects && (project || outer || names.length > 0) && !Object.values(picks).some(Boolean)) {
    const name = model.key[0] ?? (defaultFields(settings, model)[0] as string)
    picks[name] = true
    hidden.add(name)
  }
  if (selects) args.select = picks
  else {
    if (Object.keys(picks).length > 0) args.include = picks
    if (given.omit || hidden.size > 0) args.omit = omit
  }

  if (project) return { args, nested, finish: (row) => callOn(settings, project, need, row) }
  if (hidden.size + names.length + Object.keys(nested).length === 0) return { args, nested }
  const finish = (row: Args): Args => {
    const result = without(row, (name) => hidden.has(name))
    for (const name in nested) result[name] = finishRows(nested[name] as Selection, row[name])
    if (later) later.rows.set(result, row)
    else {
      for (const name of names) {
        setComputed(result, name, () => callOn(settings, fields[name] as AnyFunction, need, row))
      }
    }
    return result
  }
  return { args, nested, finish }
}

function without(row: Args, isHidden: (name: string) => boolean): Args {
  const result: Args = {}
  for (const name of Object.keys(row)) if (!isHidden(name)) result[name] = row[name]
  return result
}

/** The arguments of a selected relation or count. */
function argsOf(pick: unknown): Args | undefined {
  return pick === true ? {} : isArgs(pick) && isGiven(pick) ? pick : undefined
}

function isNarrowed({ where, take, skip, cursor, distinct }: Args): boolean {
  return (where ?? take ?? skip ?? cursor ?? distinct) !== undefined
}

function countsOf(model: Model, picks: Args): Args {
  const count = argsOf(picks._count)
  if (!count || count.select) return (count?.select ?? {}) as Args
  const lists = [...model.fields.values()].filter((field) => isRelation(field) && field.list)
  return Object.fromEntries(lists.map(({ name }) => [name, true]))
}

/** Prisma fetches a relation once and counts it once, so all reads share those with the caller. */
function planOf(
  { reads }: RelationReads,
  asked: Args | undefined,
  askedCount: Args | undefined,
  isShared = false,
): { counted?: RelationReads['counted']; count?: unknown; rows?: Args | undefined } {
  const isTotal = (read: RelationReads['reads'][number]) => read.counts && read.filters.length === 0
  const needsAll = reads.some((read) => read.filters.length === 0 && !isTotal(read))
  const total = reads.some(isTotal)
  if (needsAll || (asked && !isNarrowed(asked)) || (total && askedCount?.where)) return { rows: {} }
  const filtered = reads.filter((read) => !isTotal(read))
  const wheres = [...new Set(filtered.map((read) => read.filters))].map((all) => join('AND', all))
  const where = wheres.length > 0 ? join('OR', wheres) : undefined
  const rows = where && { where: isShared ? wrapPart(where) : where }
  if (total) return { counted: 'all', count: true, rows }
  const onlyCounts = wheres.length === 1 && !askedCount && reads.every((read) => read.counts)
  return onlyCounts ? { counted: 'filtered', count: rows } : { rows }
}

function join(operator: 'AND' | 'OR', parts: readonly Where[]): Where {
  return parts.length === 1 ? (parts[0] as Where) : { [operator]: parts }
}

/** Whether a need takes rows that this query cannot also return. */
function clashes({ model, relations }: RowReads, args: Args, flat?: boolean): boolean {
  const picks = (args.select ?? args.include ?? {}) as Args
  return [...relations].some(([name, use]) => {
    const field = model.fields.get(name)
    const isParent = isRelation(field) && field.link.kind === 'keys' && field.link.holdsForeignKey
    if (flat && !isParent) return true
    const asked = argsOf(picks[name])
    if (!asked) return false
    return isNarrowed(asked)
      ? planOf(use, asked, argsOf(countsOf(model, picks)[name])).rows
      : clashes(use.need, asked)
  })
}

export function cannotDefer(model: Model, names: readonly string[]): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `The computed fields of ${model.name} (${names.join(', ')}) read related rows that this query cannot also fetch, and a second query would not be safe here.`,
    'Leave them out with `omit` or `select`, or include the relation without narrowing it.',
  )
}
