import { chargeFor } from '../ir/budget.js'
import { ExpressionifyError } from '../ir/error.js'
import type { DynamicType } from '../ir/filter.js'
import type { Field, Model, ScalarType } from '../ir/model.js'
import { nearestName } from '../schema/nearest-name.js'
import { isJson } from '../schema/relations.js'

type Single = 'string' | 'number' | 'bigint' | 'boolean' | 'date' | 'object'

/** With `[]` it is a list, and with `?` it can be null or missing. 'any' can be anything. */
export type FieldType = `${Single}${'' | '[]'}${'' | '?'}` | 'any'

export interface DocumentOptions {
  /** What fields hold, by path: `{ active: 'boolean', 'posts.title': 'string', nick: 'string?' }`. */
  readonly types?: Readonly<Record<string, FieldType>> | undefined
  /** Gives the types of all fields, from `readSchema(text).model(name)`. Relations are embedded. */
  readonly model?: Model | undefined
}

/** What the options say of a path. A Json field, and all below it, is 'json'. */
export type Declared = { readonly type: DynamicType; readonly optional: boolean } | 'any' | 'json'

const FIELD_TYPE = /^(string|number|bigint|boolean|date|object)(\[\])?(\?)?$/

const SCALARS: Record<ScalarType, FieldType | 'json'> = {
  String: 'string',
  Boolean: 'boolean',
  Int: 'number',
  Float: 'number',
  Decimal: 'number',
  BigInt: 'bigint',
  DateTime: 'date',
  Bytes: 'object',
  Json: 'json',
}

export function invalidOption(problem: string, hint: string): ExpressionifyError {
  return new ExpressionifyError('invalid-argument', problem, hint)
}

export function checkOptions(options: DocumentOptions, names: readonly string[]): void {
  const allowed = ['types', 'model', ...names]
  const hint = `The options are ${allowed.join(', ')}.`
  if (typeof options !== 'object' || !options)
    throw invalidOption('The options are not an object.', hint)
  const stranger = Object.keys(options).find((name) => !allowed.includes(name))
  if (stranger) throw invalidOption(`There is no option ${stranger}.`, hint)
  if (options.model !== undefined && !(options.model?.fields instanceof Map)) {
    throw invalidOption('model is not a model.', "Pass readSchema(text).model('User').")
  }
  for (const [path, type] of Object.entries(options.types ?? {})) {
    if (type === 'any' || FIELD_TYPE.test(type)) continue
    throw invalidOption(
      `The type of ${path} is not valid.`,
      'Use string, number, bigint, boolean, date or object, then [] for a list and ? for null.',
    )
  }
}

function typeInModel(root: Model, keys: readonly string[]): string | undefined {
  let field: Field | undefined
  for (const key of keys) {
    if (field && isJson(field)) return 'json'
    if (field && field.kind !== 'relation') return undefined
    const model: Model = field?.target ?? root
    field = model.fields.get(key)
    if (field) continue
    const nearest = nearestName(key, [...model.fields.keys()])
    const hint = nearest ? `Did you mean ${nearest}?` : 'Add it to the schema, or to types.'
    throw new ExpressionifyError('unknown-field', `${model.name} has no field ${key}.`, hint)
  }
  if (!field) return undefined
  const single =
    field.kind === 'scalar' ? SCALARS[field.type] : field.kind === 'enum' ? 'string' : 'object'
  return single === 'json'
    ? single
    : single + (field.list ? '[]' : '') + (field.optional ? '?' : '')
}

export function declaredAt(
  { types = {}, model }: DocumentOptions,
  path: readonly string[],
): Declared | undefined {
  const keys = path.filter((key) => key !== '*')
  const given = (count: number): string | undefined => {
    const name = keys.slice(0, count).join('.')
    chargeFor(name)
    return Object.hasOwn(types, name) ? types[name] : undefined
  }
  const above = keys.map((_, count) => given(count))
  let text = given(keys.length)
  if (above.includes('any')) text ??= 'any'
  else if (model && !above.some(Boolean)) text ??= typeInModel(model, keys)
  if (text === undefined || text === 'any' || text === 'json') return text
  const [, single, list, optional] = FIELD_TYPE.exec(text) as string[]
  const isItem = path.at(-1) === '*'
  return { type: list && !isItem ? 'array' : (single as Single), optional: !!optional && !isItem }
}
