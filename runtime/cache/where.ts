import type { Filter } from '../ir/filter.js'
import { isObject } from '../ir/values.js'
import { countValues } from '../targets/prisma/count.js'
import { spendIfRoomy } from '../targets/prisma/limits.js'
import type { Target, Where } from '../targets/prisma/target.js'
import { toPrismaWhere } from '../targets/prisma/where.js'
import { passes, valueHooks, type Check } from './checks.js'
import { decoy, rehearse, spoil } from './decoy.js'
import { fill, isSameData, templateOf, type Template } from './template.js'

/** The most rehearsals for one cached filter, and so the most that is stored for it. */
const MAX_REHEARSALS = 8

/** An entry for each rehearsal, which is `undefined` if it was spoilt. */
export type CachedWheres = (CachedWhere | undefined)[]

interface CachedWhere {
  /** Each property of the target that the rehearsal read, with what it could tell of it. */
  readonly settings: readonly { readonly key: keyof Target; readonly seen: unknown }[]
  readonly checks: readonly Check[]
  readonly template: Template<Where>
  /** What the target counts for the `where` beside its values. It is the same on each call. */
  readonly overhead: number
}

/** `toPrismaWhere(fill(filter, values), target)`. */
export function writeOrReplay(
  filter: Template<Filter>,
  wheres: CachedWheres,
  values: unknown[],
  target: Target,
): Where {
  const cached = wheres.find((each) => each && appliesTo(each, target, values))
  if (cached) {
    const where = fill(cached.template, values)
    if (spendIfRoomy(target, countValues(target.model, where) + cached.overhead)) return where
  }
  if (cached || wheres.length >= MAX_REHEARSALS) return toPrismaWhere(fill(filter, values), target)
  const { statement = { bound: 0 } } = target
  const before = statement.bound
  const where = toPrismaWhere(fill(filter, values), { ...target, statement })
  const overhead = statement.bound - before - countValues(target.model, where)
  wheres.push(rehearseWhere(filter, [...values], target, where, overhead))
  return where
}

function appliesTo({ settings, checks }: CachedWhere, target: Target, values: unknown[]): boolean {
  for (const { key, seen } of settings) if (visiblePart(target, key) !== seen) return false
  return passes(checks, values)
}

const SOME_OBJECT = Symbol('some object')

/** Of a setting such as `embed`, which belongs to one query, a rehearsal sees only that it is there. */
function visiblePart(target: Target, key: keyof Target): unknown {
  const setting = target[key]
  const isLasting = key === 'model' || key === 'groupForSql'
  return !isLasting && isObject(setting) ? SOME_OBJECT : setting
}

/** Gives nothing unless the rehearsal leads to `expected`. */
function rehearseWhere(
  filter: Template<Filter>,
  values: unknown[],
  target: Target,
  expected: Where,
  overhead: number,
): CachedWhere | undefined {
  const checks: Check[] = []
  const watch: Watch = { target, seen: new Map() }
  const cached = rehearse(valueHooks(values, checks), () => {
    const template = templateOf(toPrismaWhere(fill(filter), watched(watch)), 'copied')
    const settings = Array.from(watch.seen, ([key, seen]) => ({ key, seen }))
    return isSameData(fill(template, values), expected)
      ? { settings, checks, template, overhead }
      : undefined
  })
  // A check may hold on to the watched target, which must not keep this call's query alive.
  watch.target = undefined
  return cached
}

interface Watch {
  target: Target | undefined
  readonly seen: Map<keyof Target, unknown>
}

/** A target that notes which of its settings are read, so that a new setting needs no code here. */
function watched(watch: Watch): Target {
  const get = (_: object, key: keyof Target): unknown => {
    if (key === 'uncounted') return true
    if (key === 'statement') return undefined
    const seen = visiblePart(watch.target ?? spoil(), key)
    watch.seen.set(key, seen)
    return seen === SOME_OBJECT ? decoy(undefined, () => {}) : seen
  }
  return decoy(undefined, {}, { get }) as Target
}
