import { expand } from '../../expand/expand.js'
import { attachmentOf, type AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import { FALSE } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import type { Assignment, Outcome, StoredField, Update } from '../../ir/update.js'
import { normalizeUpdate } from '../../normalize/update/update.js'
import { isSpreadPredicate } from '../../predicates/composition.js'
import { cannotHold, hasThrown, holdsObjects } from '../../schema/capacity.js'
import { tagged } from '../../targets/prisma/target.js'
import { copyOf, isArgs, type Args } from '../arguments/objects.js'
import type { Settings } from '../settings.js'
import { dataKeyOf, pendingIn, pendingOf, standFor } from './pending.js'
import { needsSql } from './steps.js'

/**
 * A call's arguments with the function of its update turned into an object:
 *
 *     data: (a) => ({ balance: a.balance + a.bonus, bonus: 0 })
 *     data: { balance: <pending>, bonus: 0 }
 *
 * `send.ts` replaces what is pending, once every other extension has seen the call.
 */
export function translateUpdate(
  settings: Settings,
  model: Model,
  operation: string,
  args: unknown,
): unknown {
  const key = dataKeyOf(operation)
  if (!key || !isArgs(args)) return args
  const given = args[key]
  if (isArgs(given)) {
    refuseParts(model, given)
    // A copy marks the call as translated, also where another client has done the work.
    return pendingIn(operation, args).length > 0 ? copyOf(args) : args
  }
  if (typeof given !== 'function') return args
  const tree = attachmentOf(given as AnyFunction)?.tree
  const origin = tree && { tree, at: tree.root.at }
  const update = normalizeUpdate(expand(given as AnyFunction), model, origin, settings)
  return { ...copyOf(args), [key]: dataOf(settings, update) }
}

function refuseParts(model: Model, data: Args): void {
  if (isSpreadPredicate(data)) {
    throw new ExpressionifyError(
      'invalid-argument',
      'A function was spread into the data of this update, and spreading a function drops it.',
      'Write (row) => ({ ...changes(row), field: value }) instead of { ...changes, field: value }.',
    )
  }
  for (const name in data) {
    if (typeof data[name] !== 'function' || pendingOf(data[name])) continue
    if (!model.fields.has(name) || model.fields.get(name)!.kind === 'relation') continue
    throw new ExpressionifyError(
      'invalid-argument',
      `A function cannot stand for the value of ${name}.`,
      `Make all the data a function: (row) => ({ ${name}: … }).`,
    )
  }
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
  for (const assignment of assignments) {
    const { field, step } = assignment
    const outcome = onlyOutcome(assignment)
    if (outcome?.kind === 'unfit') throw cannotHold(model, field, outcome.given, assignment.origin)
    // The rows that throw are found in the SQL of some column.
    const isPlain = fails === FALSE || holdsObjects(field) || isFixed(model, field)
    if (outcome?.kind === 'set' && isPlain) {
      data[field.name] = plainValue(field, outcome.value)
      continue
    }
    if (isFixed(model, field)) throw fixedColumn(model, assignment)
    if (!settings.embedder && !(step && fails === FALSE)) throw needsSql(update, assignment)
    data[field.name] = standFor({ update, assignment })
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
