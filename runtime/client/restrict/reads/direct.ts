import { translationOf } from '../../../cache/cache.js'
import type { Model, RelationField } from '../../../ir/model.js'
import { copyOf, isArgs, isOperators, type Args } from '../../arguments/objects.js'
import type { Settings } from '../../settings.js'
import type { PreparedRules, RuleTable } from '../rules.js'

// Most reads only need each rule added beside a filter, and are too small for Prisma to split.
// One pass does that. It knows a few shapes, and leaves all others to `arguments.ts`.

export const DIRECT_READS = new Set(
  'findMany findFirst findFirstOrThrow findUnique findUniqueOrThrow count'.split(' '),
)

/** The most values that Prisma binds for one test of a column, which is of Json. */
const VALUES_PER_TEST = 16

export interface Pass {
  readonly settings: Settings
  readonly table: RuleTable
  /** The rules that it has run, so that none runs twice in one call. */
  readonly prepared: PreparedRules
  /** The values that the call binds, at most. Infinite once the pass has given up. */
  bound: number
}

/** A read's arguments with the rules added, ready for Prisma. Nothing, if one pass cannot do it. */
export function directRead(
  pass: Pass,
  model: Model,
  operation: string,
  args: Args,
): Args | undefined {
  const visible = readOf(pass, model, args, operation.startsWith('findUnique') ? 'unique' : 'top')
  return 2 * pass.bound < pass.settings.bindLimit ? visible : undefined
}

function giveUp(pass: Pass): Args {
  pass.bound = Infinity
  return {}
}

function readOf(pass: Pass, model: Model, args: Args, place: 'top' | 'unique' | 'include'): Args {
  const conditions = rulesOf(pass, model)
  const copy = argumentsOf(pass, model, args, conditions)
  if (conditions.length > 0) copy.where = beside(copy.where ?? {}, conditions, place === 'unique')
  // Prisma adds the parents' keys here, and may split them.
  if (place === 'include' && hindersSplit(copy.where)) giveUp(pass)
  return copy
}

/** Adds to `conditions` that each required relation which is fetched is visible. */
function argumentsOf(pass: Pass, model: Model, args: Args, conditions: Args[]): Args {
  const copy = { ...args }
  for (const key in args) {
    const value = (copy[key] = args[key])
    if (value === undefined) continue
    if (key === 'where') {
      copy.where = Array.isArray(value) ? giveUp(pass) : filterOf(pass, model, value, false)
    } else if (key === 'select' || key === 'include') {
      copy[key] = selectionOf(pass, model, value, conditions)
    } else if (key === 'orderBy') requireColumns(pass, model, value)
    else if (key === 'take' || key === 'skip') pass.bound++
    else if (key !== 'omit' && key !== 'distinct') giveUp(pass)
  }
  return copy
}

function requireColumns(pass: Pass, model: Model, order: unknown): void {
  if (Array.isArray(order)) for (const item of order) requireColumns(pass, model, item)
  else for (const name in order as Args) if (relationOf(model, name)) giveUp(pass)
}

function relationOf(model: Model, name: string): RelationField | undefined {
  const field = model.fields.get(name)
  return field?.kind === 'relation' ? field : undefined
}

function selectionOf(pass: Pass, model: Model, picks: unknown, conditions: Args[]): unknown {
  if (!isOperators(picks)) return giveUp(pass)
  let copy: Args | undefined
  for (const name in picks) {
    const pick = picks[name]
    if (!pick) continue
    const field = relationOf(model, name)
    if (name === '_count') {
      ;(copy ??= copyOf(picks))[name] = countsOf(pass, model, pick)
      continue
    }
    if (!field && pick === true) continue
    const args = pick === true ? {} : pick
    if (!field || field.link.kind === 'embedded' || !isOperators(args)) return giveUp(pass)
    copy ??= copyOf(picks)
    if (field.list || field.optional) copy[name] = readOf(pass, field.target, args, 'include')
    else {
      const needs = rulesOf(pass, field.target)
      copy[name] = argumentsOf(pass, field.target, args, needs)
      if (needs.length > 0) conditions.push({ [name]: { is: beside({}, needs, false) } })
    }
  }
  return copy ?? picks
}

function countsOf(pass: Pass, model: Model, pick: unknown): Args {
  if (!isOperators(pick) || Object.keys(pick).length !== 1) return giveUp(pass)
  const conditions: Args[] = []
  const select = selectionOf(pass, model, pick.select, conditions)
  return conditions.length === 0 ? { select } : giveUp(pass)
}

function filterOf(pass: Pass, model: Model, where: unknown, isNegated: boolean): unknown {
  if (Array.isArray(where)) return where.map((part) => filterOf(pass, model, part, isNegated))
  if (!isOperators(where)) return giveUp(pass)
  const copy: Args = {}
  for (const key in where) {
    const value = (copy[key] = where[key])
    if (value === undefined) continue
    const field = relationOf(model, key)
    if (key === 'AND' || key === 'OR' || key === 'NOT') {
      copy[key] = filterOf(pass, model, value, isNegated || key === 'NOT')
    } else if (field) copy[key] = isNegated ? giveUp(pass) : relationTest(pass, field, value)
    else if (pass.settings.embedder?.roleOf(value)) giveUp(pass)
    else pass.bound += valuesIn(value)
  }
  return copy
}

/** These tests ask whether a row exists that passes, so a rule only narrows them. */
function relationTest(pass: Pass, field: RelationField, given: unknown): Args {
  if (!isOperators(given) || field.link.kind === 'embedded') return giveUp(pass)
  const tests = field.list || 'is' in given || 'isNot' in given ? given : { is: given }
  if (tests !== given && Object.values(given).every((it) => it === undefined)) return giveUp(pass)
  const copy: Args = {}
  for (const test in tests) {
    const isKnown = field.list ? test === 'some' || test === 'none' : test === 'is'
    if (!isKnown || !isOperators(tests[test])) return giveUp(pass)
    const inner = filterOf(pass, field.target, tests[test], false)
    copy[test] = beside(inner, rulesOf(pass, field.target), false)
  }
  return copy
}

function valuesIn(condition: unknown): number {
  if (!isArgs(condition) || condition instanceof Date) return VALUES_PER_TEST
  if (!isOperators(condition) || condition.path) return Infinity
  let values = 0
  for (const key in condition) {
    const operand = condition[key]
    values += Array.isArray(operand) ? VALUES_PER_TEST + operand.length : valuesIn(operand)
  }
  return values
}

function hindersSplit(where: unknown): boolean {
  if (!Array.isArray(where) && !isOperators(where)) return false
  for (const key in where) {
    const isFound = key === 'in' || key === 'notIn' || key === 'not'
    if (isFound || hindersSplit((where as Args)[key])) return true
  }
  return false
}

function rulesOf(pass: Pass, { name }: Model): Args[] {
  const { settings } = pass
  const model = settings.schema.model(name)
  const rules = pass.table(model, 'read')
  if (rules.length === 0) return []
  let prepared = pass.prepared.get(rules)
  if (!prepared) {
    prepared = rules.map((rule) => translationOf(rule, model, settings))
    pass.prepared.set(rules, prepared)
  }
  const { text, reference, embedder } = settings
  const embed = embedder && (() => giveUp(pass))
  return prepared.map((rule) => {
    const statement = { bound: 0 }
    const where = rule.where({ model, text, reference, embed, statement })
    pass.bound += statement.bound
    return where ?? {}
  })
}

/**
 * Narrows a filter of our own making. Prisma takes longer over each level of AND, so keys that are
 * free stand beside the caller's. A rule's column must not complete a unique key.
 */
function beside(where: unknown, conditions: Args[], isUnique: boolean): Args {
  const filter = where as Args
  for (const condition of conditions) {
    for (const key in condition) {
      if (!(key in filter) && (!isUnique || key === 'OR')) filter[key] = condition[key]
      else filter.AND = [{ [key]: condition[key] } as unknown].concat(filter.AND ?? [])
    }
  }
  return filter
}
