import type { Field, Model, RelationField } from '../../../ir/model.js'
import { copyOf, isArgs, isGiven, narrowed, type Args } from '../../arguments/objects.js'
import { isRead, walkCall, type Site, type Visitor } from '../../arguments/walk.js'
import { cannotEnforce, unknownToRules, type Rulebook } from '../rules.js'
import { withVisibleRelations } from './relations.js'

const ARGUMENTS = new Set(
  `where select include omit orderBy cursor take skip distinct relationLoadStrategy by having
  _count _avg _sum _min _max data create update skipDuplicates limit`.split(/\s+/),
)

/**
 * A call's arguments, in which every filter and selection passes over hidden rows. A write's own
 * `where` is left for `writes/`. `onRead` sees the arguments of each place that fetches rows.
 */
export function withVisibleRows(
  rules: Rulebook,
  model: Model,
  operation: string,
  args: Args,
  onRead?: (args: Args, site: Site) => Args,
): Args {
  const isInWrite = /^(delete|updateMany)/.test(operation) && model.schema.relationMode !== 'prisma'
  const visitor: Visitor = {
    filter: (where, site) =>
      withVisibleRelations(rules, site.model, where, isInWrite && !site.parent),
    arguments(given, site) {
      for (const key in given) {
        if (!ARGUMENTS.has(key) && isGiven(given[key])) throw unknownToRules(`the argument ${key}`)
      }
      requireVisibleOrder(rules, site.model, given.orderBy)
      const { relation } = site
      const selecting = withPicksFiltered(rules, site, given)
      const isReading = relation ? /^(include|_count)$/.test(site.operation) : isRead(operation)
      if (!isReading || (relation && !takesFilter(relation))) return selecting
      const filtered = withConditions(selecting, conditionsFor(rules, site, selecting))
      return onRead ? onRead(filtered, site) : filtered
    },
  }
  return walkCall(visitor, model, operation, args) as Args
}

/** Prisma takes no `where` for a required to-one relation. */
function takesFilter({ list, optional }: RelationField): boolean {
  return list || optional
}

function conditionsFor(
  rules: Rulebook,
  { model, operation }: Pick<Site, 'model' | 'operation'>,
  args: Args,
): Args[] {
  const visible = rules.passing(model, 'read', { isInclude: operation === 'include' })
  return [...visible, ...fetchable(rules, model, args).map(({ where }) => where)]
}

export function withConditions(args: Args, conditions: Args[]): Args {
  if (conditions.length === 0) return args
  const copy = copyOf(args)
  copy.where = narrowed(isGiven(args.where) ? args.where : {}, conditions)
  return copy
}

/** That each required relation which the arguments fetch is visible, and the model that may not be. */
export function fetchable(
  rules: Rulebook,
  model: Model,
  args: Args,
): { where: Args; model: Model }[] {
  return picksOf(args).flatMap(([name, pick]) => {
    const field = model.fields.get(name)
    if (field?.kind !== 'relation' || takesFilter(field)) return []
    const { target } = field
    const own = rules.passing(target, 'read').map((where) => ({ where, model: target }))
    const needs = [...own, ...(isArgs(pick) ? fetchable(rules, target, pick) : [])]
    if (needs.length === 0) return []
    return [
      {
        where: { [name]: { is: { AND: needs.map(({ where }) => where) } } },
        model: needs[0]!.model,
      },
    ]
  })
}

function picksOf({ select, include }: Args): [string, unknown][] {
  const picks: [string, unknown][] = []
  for (const selection of [select, include]) {
    if (!isArgs(selection) || !isGiven(selection)) continue
    for (const name in selection)
      if (selection[name] && isGiven(selection[name])) picks.push([name, selection[name]])
  }
  return picks
}

/** Gives a filter to each relation that is selected or counted by a bare `true`. */
function withPicksFiltered(rules: Rulebook, site: Site, args: Args): Args {
  const { model } = site
  // Here `select` names columns and aggregates.
  if (/^(count|aggregate|groupBy)$/.test(site.operation)) return args
  const changes = picksOf(args).flatMap(([name, pick]): [string, unknown][] => {
    const field = model.fields.get(name)
    if (!field && name !== '_count' && isArgs(pick)) throw unknownToRules(`the selection ${name}`)
    const changed =
      name === '_count' ? counts(rules, model, pick) : bare(rules, field, pick, 'include')
    return changed === pick ? [] : [[name, changed]]
  })
  if (changes.length === 0) return args
  const key = isArgs(args.select) && isGiven(args.select) ? 'select' : 'include'
  return { ...copyOf(args), [key]: { ...copyOf(args[key]), ...Object.fromEntries(changes) } }
}

function bare(
  rules: Rulebook,
  field: Field | undefined,
  pick: unknown,
  operation: string,
): unknown {
  if (field?.kind !== 'relation' || !pick || isArgs(pick) || !takesFilter(field)) return pick
  const conditions = conditionsFor(rules, { model: field.target, operation }, {})
  return conditions.length > 0 ? withConditions({}, conditions) : pick
}

function counts(rules: Rulebook, model: Model, pick: unknown): unknown {
  const { select, ...others } = isArgs(pick) ? copyOf(pick) : ({} as Args)
  const other = Object.keys(others).find((key) => isGiven(others[key]))
  if (other) throw unknownToRules(`the argument _count.${other}`)
  const lists = [...model.fields.values()].filter(
    (field) => field.kind === 'relation' && field.list && field.link.kind !== 'embedded',
  )
  const picks =
    isArgs(select) && isGiven(select)
      ? picksOf({ select })
      : lists.map(({ name }) => [name, true] as const)
  const filtered = picks.map(
    ([name, it]) => [name, bare(rules, model.fields.get(name), it, '_count')] as const,
  )
  return filtered.some(([, it], at) => it !== picks[at]![1])
    ? { select: Object.fromEntries(filtered) }
    : pick
}

function requireVisibleOrder(rules: Rulebook, model: Model, orderBy: unknown): void {
  for (const order of [orderBy].flat()) {
    if (!isArgs(order)) continue
    for (const name in order) {
      const field = model.fields.get(name)
      if (field?.kind !== 'relation' || !isGiven(order[name])) continue
      if (rules.filter(field.target, 'read')) {
        throw cannotEnforce(
          `Prisma's ordering by ${model.name}.${name} would take hidden rows of ${field.target.name} into account.`,
          'With withSql(), a key function such as desc((u) => u.posts.length) sees only visible rows.',
        )
      }
      requireVisibleOrder(rules, field.target, order[name])
    }
  }
}
