import { translationOf, type Translation } from '../../cache/cache.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Filter } from '../../ir/filter.js'
import { all, negate } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import { STORED } from '../../ir/view.js'
import type { Target, Where } from '../../targets/prisma/target.js'
import { toPrismaWhere } from '../../targets/prisma/where.js'
import { wrapPart } from '../arguments/traces.js'
import type { Embedding } from '../embedding.js'
import type { Policy, Settings } from '../settings.js'

export type RuleName = 'read' | 'create' | 'update' | 'delete'

/** What a rule's `where` depends on, besides the rule. */
export interface Placing {
  /** Whether Prisma turns the type checks of its Json operators around here. */
  readonly reversed?: boolean
  readonly isInclude?: boolean
}

/** The rules as one call finds them. Each is worked out once, when it is first asked for. */
export interface Rulebook {
  /** Those of the client without its restrictions, since a rule sees the true data. */
  readonly settings: Settings
  /** The rows that pass, or nothing if all do. */
  filter(model: Model, name: RuleName): Filter | undefined
  /** The same as a list of no or one `where`, which may be unknown for the other rows. */
  passing(model: Model, name: RuleName, placing?: Placing): Where[]
  /** The rows that are hidden, for a model that has some. It may be unknown for the others. */
  hidden(model: Model, placing: Placing): Where
  /** A column's condition. If it is a marker, its SQL is written again for visible rows only. */
  inSql(condition: unknown): unknown
}

interface Use {
  embed(placing: Placing): Target['embed']
  /** Whether the `where` goes into a write, where later steps must recognise it as a predicate. */
  readonly leavesTrace: boolean
  embedding?(): Embedding
  readonly prepared?: PreparedRules | undefined
  /** Hears of each function that is used. */
  note?(model: Model, name: RuleName, rule: AnyFunction): void
}

/** For each model, its functions by rule, as the same list each time. */
export type RuleTable = (model: Model, name: RuleName) => readonly AnyFunction[]

/** The lists of a `RuleTable` that one call has already run. */
export type PreparedRules = Map<readonly AnyFunction[], Translation[]>

/** Refuses a model that the schema lacks. */
export function tableOf(policies: readonly Policy[], { schema }: Settings): RuleTable {
  const entries = policies.flatMap(({ byName }) =>
    [...byName].map(([key, rules]) => {
      return { model: key === '$allModels' ? undefined : schema.model(key).name, rules }
    }),
  )
  const find: RuleTable = (model, name) =>
    entries.flatMap(({ model: only = model.name, rules }) => {
      if (only !== model.name || model.kind === 'type') return []
      return rules[name] ?? (name === 'read' ? undefined : rules.write) ?? []
    })
  const known = new Map<string, Partial<Record<RuleName, readonly AnyFunction[]>>>()
  return (model, name) => {
    let lists = known.get(model.name)
    if (!lists) known.set(model.name, (lists = {}))
    return (lists[name] ??= find(model, name))
  }
}

export function rulebookOf(settings: Settings, table: RuleTable, use: Use): Rulebook {
  const { text, reference, computed, schema } = settings
  const filters = new Map<string, Filter>()
  const wheres = new Map<string, Where>()

  const filter: Rulebook['filter'] = (given, name) => {
    const key = `${name} ${given.name}`
    let found = filters.get(key)
    if (!found) {
      const rules = table(given, name)
      const parts =
        use.prepared?.get(rules)?.map((rule) => rule.filter()) ??
        rules.map((rule) => {
          use.note?.(given, name, rule)
          return translationOf(rule, schema.model(given.name), { view: STORED, computed }).filter()
        })
      filters.set(key, (found = all(parts)))
    }
    return found.kind === 'constant' && found.value ? undefined : found
  }

  const whereOf = (model: Model, side: string, rows: () => Filter, placing: Placing): Where => {
    const { reversed = false, isInclude = false } = placing
    const key = `${side} ${model.name} ${reversed} ${isInclude}`
    let where = wheres.get(key)
    if (!where) {
      where = toPrismaWhere(rows(), { model, text, reference, embed: use.embed(placing), reversed })
      wheres.set(key, (where = use.leavesTrace ? wrapPart(where) : where))
    }
    return where
  }

  return {
    settings,
    filter,
    inSql(condition) {
      if (!use.embedding || !settings.embedder?.roleOf(condition)) return condition
      return use.embedding().hideRows(condition, (model) => filter(model, 'read'))
    },
    passing(model, name, placing = {}) {
      const rows = filter(model, name)
      return rows ? [whereOf(model, name, () => rows, placing)] : []
    },
    hidden: (model, placing) =>
      whereOf(model, 'hidden', () => negate(filter(model, 'read')!), placing),
  }
}

/** It says nothing of the row, which may be one that the caller cannot see. */
export function denied(model: Model, name: RuleName): ExpressionifyError {
  const problem = {
    read: `This write would return a row of ${model.name} that its read rule hides.`,
    create: `A new row of ${model.name} fails its create rule.`,
    update: `A row of ${model.name} fails its update rule, before or after the change.`,
    delete: `A row of ${model.name} fails its delete rule.`,
  }[name]
  return new ExpressionifyError('denied', problem, 'Nothing was changed.')
}

export function cannotEnforce(problem: string, hint: string): ExpressionifyError {
  return new ExpressionifyError('unsupported-operation', problem, hint)
}

export function unknownToRules(what: string): ExpressionifyError {
  return cannotEnforce(
    `restrict() does not know ${what}, so it cannot tell which rows that reaches.`,
    'Check its spelling, upgrade prisma-expressionify, or use the client without restrict().',
  )
}
