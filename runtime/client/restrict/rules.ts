import { translationOf, type Translation } from '../../cache/cache.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Filter } from '../../ir/filter.js'
import { all, negate } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import { STORED } from '../../ir/view.js'
import type { Target, Where } from '../../targets/prisma/target.js'
import { toPrismaWhere } from '../../targets/prisma/where.js'
import type { Policy, Settings } from '../settings.js'
import type { Markers } from '../statements/markers.js'

export type RuleName = 'read' | 'create' | 'update' | 'delete'

/** What a rule's `where` depends on, besides the rule. */
export interface Placing {
  /** Whether Prisma turns the type checks of its Json operators around here. */
  readonly reversed?: boolean
  /** Whether its rows may be fetched in their parent's statement. */
  readonly isJoined?: boolean
}

/** The rules as one call finds them. Each is worked out once, when it is first asked for. */
export interface Rulebook {
  /** Those of the client without its restrictions, since a rule sees the true data. */
  readonly settings: Settings
  /** Whether some rows may fail. */
  limits(model: Model, name: RuleName): boolean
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
  embed(isJoined: boolean): Target['embed']
  /** Absent where nothing is going to be sent. */
  readonly markers?: Markers
  /** Hears of each function that is used. */
  note?(model: Model, name: RuleName, rule: AnyFunction): void
}

/** For each model, its functions by rule. */
export type RuleTable = (model: Model, name: RuleName) => readonly AnyFunction[]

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
  const { text, reference, computed, embedder, sql } = settings
  const translated = new Map<readonly AnyFunction[], Translation[]>()
  const wheres = new Map<string, Where[]>()

  const translations = (model: Model, name: RuleName): Translation[] => {
    const rules = table(model, name)
    let found = translated.get(rules)
    if (!found) {
      found = rules.map((rule) => {
        use.note?.(model, name, rule)
        return translationOf(rule, model, { view: STORED, computed, sql })
      })
      translated.set(rules, found)
    }
    return found
  }
  const filter: Rulebook['filter'] = (model, name) => {
    const rows = all(translations(model, name).map((rule) => rule.filter()))
    return rows.kind === 'constant' && rows.value ? undefined : rows
  }
  const written = (
    model: Model,
    side: string,
    placing: Placing,
    write: (target: Target) => Where[],
  ): Where[] => {
    const { reversed = false, isJoined = false } = placing
    const key = `${side} ${model.name} ${reversed} ${isJoined}`
    let found = wheres.get(key)
    if (!found) {
      const embed = use.embed(isJoined)
      found = write({ model, text, reference, embed, groupForSql: embedder?.group, reversed })
      wheres.set(key, found)
    }
    return found
  }
  const passing: Rulebook['passing'] = (model, name, placing = {}) =>
    written(model, name, placing, (target) => {
      const parts = translations(model, name)
        .filter((rule) => !rule.passesAll)
        .map((rule) => rule.where(target)!)
      return parts.length > 1 ? [{ AND: parts }] : parts
    })

  return {
    settings,
    limits: (model, name) => translations(model, name).some((rule) => !rule.passesAll),
    filter,
    passing,
    hidden: (model, placing) =>
      written(model, 'hidden', placing, (target) => [
        toPrismaWhere(negate(filter(model, 'read')!), target),
      ])[0]!,
    inSql(condition) {
      if (!use.markers || !embedder?.roleOf(condition)) return condition
      return use.markers.embedding().hideRows(condition, (model) => filter(model, 'read'))
    },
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
