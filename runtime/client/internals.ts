import type { Condition } from '../expand/condition.js'
import type { Model, Schema } from '../schema/model.js'
import { readSchema } from '../schema/read-schema.js'
import type { Target, TextMode } from '../targets/prisma/target.js'
import { ExpressionifyError } from '../tree/error.js'

// All that reads Prisma's private fields is in this file. They are the same in 6.19 and 7.10.

interface Client {
  readonly _engineConfig?: { readonly inlineSchema?: string }
}

interface Delegate {
  readonly $name?: string
  readonly $parent?: object
  readonly fields: Record<string, unknown>
  readonly [SETTINGS_KEY]?: Settings
}

/** The extension puts its settings on every delegate under this key. Prisma copies no symbols. */
export const SETTINGS_KEY = '$expressionify'

export interface Settings {
  readonly text?: TextMode | undefined
  readonly schema?: string | undefined
  readonly computed?: ((model: Model, name: string) => Condition | undefined) | undefined
}

/** All that a translation needs to know about a model. */
export interface Source extends Pick<Target, 'model' | 'text' | 'reference'> {
  readonly computed: Settings['computed']
  /** Absent for a model from `readSchema`. */
  readonly client: object | undefined
}

const schemas = new WeakMap<object, Map<string, Schema>>()

/** The schema of a client, or the given text in its place. It is read once for each client. */
export function schemaOf(client: object, text?: string): Schema {
  const config = (client as Client)._engineConfig
  text ??= config?.inlineSchema
  if (!text) {
    throw new ExpressionifyError(
      'invalid-argument',
      'This Prisma client does not carry its schema.',
      'Pass the text of schema.prisma: expressionify({ schema }), or readSchema(text).model(name).',
    )
  }
  const known = schemas.get(config ?? client) ?? new Map<string, Schema>()
  schemas.set(config ?? client, known)
  if (!known.has(text)) known.set(text, readSchema(text))
  return known.get(text)!
}

export function referencesOf(client: object): Target['reference'] {
  return (model, field) => (client as Record<string, Delegate>)[model.name]?.fields[field]
}

const sources = new WeakMap<object, Source>()

/** Takes a delegate such as `db.user`, or a model from `readSchema`. */
export function sourceOf(given: unknown, caller: string): Source {
  let source = sources.get(given as object)
  if (source) return source
  const { $name, $parent: client, [SETTINGS_KEY]: settings } = (given ?? {}) as Delegate
  const model =
    client && typeof $name === 'string'
      ? schemaOf(client, settings?.schema).model($name)
      : (given as Model | undefined)
  if (!(model?.fields instanceof Map)) {
    throw new ExpressionifyError(
      'invalid-argument',
      `${caller}() takes a model first.`,
      "Pass a delegate such as db.user, or readSchema(text).model('User').",
    )
  }
  source = {
    model,
    text: settings?.text ?? 'collation',
    computed: settings?.computed,
    reference: client && referencesOf(client),
    client,
  }
  sources.set(given as object, source)
  return source
}
