import { expand } from '../../expand/expand.js'
import { attachmentOf } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import { FALSE } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import type { Assignment, Outcome, StoredField, Update } from '../../ir/update.js'
import { normalizeUpdate } from '../../normalize/update/update.js'
import { cannotHold, hasThrown, holdsObjects } from '../../schema/capacity.js'
import { tagged } from '../../targets/prisma/target.js'
import type { Args } from '../call/objects.js'
import { pendingOf, standFor } from '../call/pending.js'
import { changed, setting, type Site } from '../call/site.js'
import type { Settings } from '../settings.js'
import { isBeyondPrisma, needsSql } from './steps.js'

/**
 * A call with the function of its update turned into an object:
 *
 *     data: (a) => ({ balance: a.balance + a.bonus, bonus: 0 })
 *     data: { balance: <pending>, bonus: 0 }
 *
 * `send.ts` replaces what is pending, once every other extension has seen the call.
 */
export function translateUpdate(settings: Settings, call: Site): Site {
  const { model, change } = call
  if (!change) return call
  const tree = attachmentOf(change)?.tree
  const origin = tree && { tree, at: tree.root.at }
  const update = normalizeUpdate(expand(change), model, origin, settings)
  return changed(call, { change: undefined, update: setting(dataOf(settings, update)) })
}

function dataOf(settings: Settings, update: Update): Args {
  const { model, fails, origin } = update
  if (fails.kind === 'constant' && fails.value) throw hasThrown(model, origin)
  let assignments = update.assignments.filter((it) => onlyOutcome(it)?.kind !== 'keep')
  if (assignments.length === 0) {
    // Prisma sends no statement for empty data, so `@updatedAt` would stay.
    assignments = update.assignments.filter((it) => !isFixed(model, it.field)).slice(0, 1)
  }
  const data: Args = {}
  const call = { statements: 0 }
  for (const assignment of assignments) {
    const { field } = assignment
    const outcome = onlyOutcome(assignment)
    if (outcome?.kind === 'unfit') throw cannotHold(model, field, outcome.given, assignment.origin)
    // If the function can throw, even a constant is set by SQL, which also tests for those rows.
    const staysValue = fails === FALSE || holdsObjects(field) || isFixed(model, field)
    if (outcome?.kind === 'set' && staysValue) {
      data[field.name] = plainValue(field, outcome.value)
      continue
    }
    if (isFixed(model, field)) throw fixedColumn(model, assignment)
    const pending = { update, assignment, call }
    if (!settings.embedder && isBeyondPrisma(pending)) throw needsSql(pending)
    data[field.name] = standFor(pending)
  }
  if (fails !== FALSE && !Object.values(data).some(pendingOf)) {
    const problem =
      'This function throws for some rows, and sets no column in which SQL could test that.'
    const hint = 'Choose the rows with `where`, and return the same values for all.'
    throw new ExpressionifyError('unsupported-operation', problem, hint, origin)
  }
  return data
}

function onlyOutcome({ arms }: Assignment): Outcome | undefined {
  return arms.length === 1 ? arms[0]!.outcome : undefined
}

function plainValue(field: StoredField, value: unknown): unknown {
  const isJson = field.kind === 'scalar' && field.type === 'Json'
  if (!isJson || value !== null) return value
  return tagged('Enum', field.optional ? 'DbNull' : 'JsonNull')
}

/** Whether Prisma must know the column's new value, to find the row again or to pass it on. */
function isFixed(model: Model, { name }: StoredField): boolean {
  if (model.key.includes(name)) return true
  if (model.schema.relationMode !== 'prisma') return false
  return [...model.fields.values()].some((field) => {
    const link = field.kind === 'relation' && field.link
    return link && link.kind === 'keys' && !link.holdsForeignKey && link.own.includes(name)
  })
}

function fixedColumn(model: Model, { field, origin }: Assignment): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `Prisma finds rows by ${model.name}.${field.name}, so it must know its new value beforehand.`,
    'Set it to a plain value, in a call of its own.',
    origin,
  )
}
