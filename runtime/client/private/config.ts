import { lowerFirst, type Adapter, type Internals, type ResultFields } from './fields.js'
import { requireKnownVersion } from './version.js'

// What a client knows about itself, and does not tell.

type Args = Record<string, unknown>

const configOf = (client: object | undefined): Internals['_engineConfig'] =>
  (client as Internals | undefined)?._engineConfig

/** The same object for a client and for all that are made from it. */
export function familyOf(client: object): object {
  return configOf(client) ?? client
}

export function isClient(value: unknown): value is Internals {
  return typeof value === 'object' && !!value && '_originalClient' in value
}

export function schemaTextOf(client: object): string | undefined {
  return configOf(client)?.inlineSchema
}

export function adapterOf(client: object | undefined): Adapter | undefined {
  return configOf(client)?.adapter
}

export function hasPreviewFeature(client: object, name: string): boolean {
  return configOf(client)?.previewFeatures?.includes(name) ?? false
}

export function hasRustEngine(client: object): boolean {
  return !configOf(client)?.compilerWasm
}

/** The client's own `Prisma.Decimal`, made as it makes those in a result. */
export function decimalOf(client: object, digits: string): unknown {
  const response = { result: { $type: 'Decimal', value: digits } }
  return (client as Internals)._requestHandler.unpack(response, [])
}

/** The client's own `omit` option. */
export function omittedOf(client: object, model: string): Args | undefined {
  return (client as Internals)._globalOmit?.[lowerFirst(model)]
}

export function resultFieldsOf(client: object, model: string): ResultFields {
  return (client as Internals)._extensions.getAllComputedFields(model) ?? {}
}

/** Each field of each result extension, as `user.name` or `$allModels.name`. */
export function resultNamesOf(client: object): Set<string> {
  const names = new Set<string>()
  for (let node = (client as Internals)._extensions?.head; node; node = node.previous) {
    for (const [model, fields] of Object.entries(node.extension.result ?? {})) {
      for (const field in fields) names.add(`${model}.${field}`)
    }
  }
  return names
}

/** The extension leaves its settings on every delegate under this key. Prisma copies no symbols. */
export const SETTINGS_KEY = '$expressionify'

/** What a delegate such as `db.user` knows. Its client is the one before the last `$extends`. */
export function delegateOf(
  given: unknown,
): { model: string; client: object; settings: unknown } | undefined {
  const { $name: model, $parent: client, [SETTINGS_KEY]: settings } = (given ?? {}) as Args
  if (!client || typeof model !== 'string') return undefined
  requireKnownVersion(client)
  return { model, client, settings }
}

/** What a value such as `db.user.fields.age` stands for. */
export function referenceOf(value: unknown): { model: string; field: string } | undefined {
  const { _toGraphQLInputType: isReference, modelName, name } = (value ?? {}) as Args
  if (typeof isReference !== 'function') return undefined
  return { model: modelName as string, field: name as string }
}

/** Whether a value is a reference to a field, or one of `Prisma.DbNull`, `JsonNull` and `AnyNull`. */
export function isPrismaConstant(value: object): boolean {
  return typeof (value as Args)._getName === 'function' || !!referenceOf(value)
}
