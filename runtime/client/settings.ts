import { expand } from '../expand/expand.js'
import type { AnyFunction } from '../ir/attachment.js'
import type { Condition } from '../ir/condition.js'
import { ExpressionifyError } from '../ir/error.js'
import type { Model, Schema } from '../ir/model.js'
import { STORED, type View } from '../ir/view.js'
import { parseSchema } from '../schema/read-schema.js'
import type { Target, Where } from '../targets/prisma/target.js'
import type { Site } from './call/site.js'
import type { Reader } from './call/parse/values.js'
import { embedderOf, type Embedder, type FieldSettings } from './embedding.js'
import type { Guard } from './intercept/handlers.js'
import {
  adapterOf,
  decimalOf,
  familyOf,
  hasPreviewFeature,
  hasRustEngine,
  omittedOf,
  resultFieldsOf,
  resultNamesOf,
  schemaTextOf,
} from './private/config.js'
import { lowerFirst, type ResultFields } from './private/fields.js'
import { isPrisma6 } from './private/version.js'
import type { Send, Session } from './transactions/session.js'
import type { Options } from './types/extension.js'
import type { ModelRules } from './types/rules.js'

type Fields = Record<string, AnyFunction>

/** What `expressionify()` and `restrict()` have been given on the way to a client, in order. */
export interface Chain {
  readonly options: readonly Options[]
  readonly policies: readonly Policy[]
  /** `restrict()` brings these along, so that an app without it does not bundle the code. */
  readonly enforcerOf?: (unrestricted: Settings, policies: readonly Policy[]) => Enforcer
  readonly guard?: Guard
}

/** The arguments of one `restrict()`. */
export interface Policy {
  readonly byName: ReadonlyMap<string, ModelRules<never>>
  readonly allowRaw: boolean
}

export interface Enforcer {
  /** The names of the models that have a read rule, or `$allModels`. */
  readonly hiding: ReadonlySet<string>
  /** Throws for a call that no rule can be applied to, unless it is a raw query and those are allowed. */
  requireRaw(operation: string): void
  /**
   * Works out the rules for a call at once, while captured values are as the caller left them. What
   * it gives carries the call out, by way of `send`.
   */
  enforce(
    call: Site,
    resultFields: Settings['resultFields'],
    send: Send,
  ): (session: Session) => Promise<unknown>
  /** The `where` of a read with the rules added, each of which is noted. */
  explain(model: Model, where: Where, embed: Target['embed'], notes: string[]): Where
}

/** Which rows a client reads: as the client returns them, or as they are stored. */
type Rows = { readonly hiding?: ReadonlySet<string> | undefined } | 'stored'

/** What every query of one extended client shares. */
export interface Settings extends FieldSettings {
  readonly schema: Schema
  readonly reference: Target['reference']
  readonly embedder: Embedder | undefined
  /** Whether the client could have a driver adapter, and has none. */
  readonly lacksAdapter: boolean
  /** The preview feature `strictUndefinedChecks`. */
  readonly refusesUndefined: boolean
  /** Whether Prisma may fetch included relations in their parent's statement. */
  readonly joinsRelations: boolean
  /** Whether Prisma sorts again in memory, by the columns that it knows, after splitting a statement. */
  readonly sortsInMemory: boolean
  /** Present under `restrict()`. */
  readonly enforcer?: Enforcer | undefined
  /** The fields that other extensions compute. */
  resultFields(this: void, model: Model): ResultFields
  /** The client's own `omit` option. */
  omitted(model: Model): Record<string, unknown> | undefined
}

export function settingsOf(client: object, options: readonly Options[], rows: Rows = {}): Settings {
  const { text = 'collation', schema: schemaText }: Options = Object.assign({}, ...options)
  const schema = schemaOf(client, schemaText)
  const models = new Map<Model, Fields>()
  for (const [key, fields] of options.flatMap(({ computed }) => Object.entries(computed ?? {}))) {
    const model = schema.model(key)
    models.set(model, Object.assign(models.get(model) ?? Object.create(null), fields))
  }
  const computed = (model: Model, name: string): Condition | undefined => {
    const fn = models.get(model)?.[name]
    return fn && expand(fn)
  }
  const delegates = client as Record<string, { fields: Record<string, unknown> } | undefined>
  const embedder = embedderOf(client)
  return {
    schema,
    view: rows === 'stored' ? STORED : viewOf(client, rows.hiding),
    text,
    reference: (model, field) => delegates[model.name]?.fields[field],
    embedder,
    sql: embedder?.sqlOnly,
    lacksAdapter: !adapterOf(client) && schema.provider !== 'mongodb',
    refusesUndefined: hasPreviewFeature(client, 'strictUndefinedChecks'),
    joinsRelations: hasPreviewFeature(client, 'relationJoins'),
    sortsInMemory: hasRustEngine(client),
    decimal: (digits) => decimalOf(client, digits),
    computed: models.size > 0 ? computed : undefined,
    fieldsOf: (model) => models.get(model),
    resultFields: (model) => resultFieldsOf(client, model.name),
    omitted: (model) => omittedOf(client, model.name),
  }
}

/** How to parse a call: as its caller gave it, on its way to another extension, or after all of them. */
export function readerOf(
  settings: Settings,
  stage: 'given' | 'shared' | 'translated',
  resultFields = settings.resultFields,
): Reader {
  return {
    refusesUndefined: settings.refusesUndefined,
    keepsUnknown: stage === 'shared',
    takesFunctions: stage !== 'translated',
    isComputed: (model, name) => !!settings.fieldsOf(model)?.[name],
    isResultField: (model, name) => Object.hasOwn(resultFields(model), name),
  }
}

/** By family of clients, and then by the schema's text or by the names that the view changes. */
const schemas = new WeakMap<object, Map<string, Schema>>()
const views = new WeakMap<object, Map<string, View>>()

/** The schema of a client, or the given text in its place. Apps extend a client for each request. */
function schemaOf(client: object, text = schemaTextOf(client)): Schema {
  if (!text) {
    throw new ExpressionifyError(
      'invalid-argument',
      'This Prisma client does not carry its schema.',
      'Pass the text of schema.prisma: expressionify({ schema }), or readSchema(text).model(name).',
    )
  }
  const byText = entryOf(schemas, familyOf(client), () => new Map())
  return entryOf(byText, text, () => parseSchema(text, isPrisma6(client)))
}

/** `hiding` names the models that have a read rule. */
function viewOf(client: object, hiding: ReadonlySet<string> = new Set()): View {
  const names = resultNamesOf(client)
  if (names.size + hiding.size === 0) return STORED
  const byNames = entryOf(views, familyOf(client), () => new Map())
  return entryOf(byNames, [...names, '', ...hiding].join(), () => newView(names, hiding))
}

/** It is made here so that it holds on to no client. */
function newView(names: ReadonlySet<string>, hiding: ReadonlySet<string>): View {
  return {
    overrides: (model, name) =>
      names.has(`${lowerFirst(model.name)}.${name}`) || names.has(`$allModels.${name}`),
    hides: ({ name }) => hiding.has(name) || hiding.has('$allModels'),
  }
}

function entryOf<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => NoInfer<Value>,
): Value {
  let value = map.get(key)
  if (value === undefined) map.set(key, (value = make()))
  return value
}
