import type { Model } from '../../../ir/model.js'
import { constantWhere } from '../../../targets/prisma/fields.js'
import { narrowed, type Args } from '../../call/objects.js'
import { selecting } from '../../call/selection.js'
import type { Selection } from '../../call/site.js'
import { CALLS } from '../../operations.js'
import { run, type Access } from '../access.js'
import type { RuleName } from '../rules.js'

/** The state of one checked write. */
export interface Writer extends Access {
  /** The rows that are written and not yet checked. */
  readonly written: Written[]
  /** The rows that the write has found or made, by `targetId`. A key may point at those. */
  readonly reached: Set<string>
}

export interface Written {
  readonly model: Model
  readonly rule: RuleName
  rows: Args[]
  /** Set once the rows have passed, and a delete may have taken some. */
  mayBeGone?: boolean
}

/** The columns by which a row is named and linked. */
export function linkColumnsOf(model: Model): Selection {
  const linking = [...model.fields.values()].flatMap((field) =>
    field.kind === 'relation' && field.link.kind === 'keys' ? field.link.own : [],
  )
  return selecting(new Set([...model.key, ...linking.filter((name) => model.fields.has(name))]))
}

/** The visible row that has a unique key and meets some conditions. */
export async function findByKey(
  access: Access,
  model: Model,
  unique: unknown,
  conditions: Args[] = [],
): Promise<Args | null> {
  const where = narrowed(unique, [...access.rules.passing(model, 'read'), ...conditions])
  return (await run(access, model, CALLS.findUnique, {
    where,
    selection: linkColumnsOf(model),
  })) as Args | null
}

/** The visible rows that pass a filter and meet some conditions. */
export async function findAll(
  access: Access,
  model: Model,
  filter: unknown,
  conditions: Args[],
  options?: Args,
): Promise<Args[]> {
  const where = narrowed(filter, [...access.rules.passing(model, 'read'), ...conditions])
  return (await run(access, model, CALLS.findMany, {
    where,
    selection: linkColumnsOf(model),
    options,
  })) as Args[]
}

/** Fails with Prisma's own error for a row that is not there. */
export async function notFound(access: Access, model: Model): Promise<never> {
  const search = { where: constantWhere(model, false), selection: selecting(model.key) }
  return (await run(access, model, CALLS.findFirstOrThrow, search)) as never
}
