import type { Condition } from '../ir/condition.js'
import { expand } from '../expand/expand.js'
import type { Model, Schema } from '../ir/model.js'
import type { Target, TextMode } from '../targets/prisma/target.js'
import { requireFunction, type AnyFunction } from '../ir/attachment.js'
import { ExpressionifyError } from '../ir/error.js'
import { embedderOf, type Embedder } from './translate/embedding.js'
import { omittedOf, referencesOf, resultFieldsOf, schemaOf } from './private/intercept.js'
import { addNeeds, emptyNeed } from './projection/reads.js'
import type { Options } from './types/extension.js'

type Fields = Record<string, AnyFunction>

/** What every query of one extended client shares. */
export interface Scope {
  readonly schema: Schema
  readonly text: TextMode
  readonly reference: Target['reference']
  readonly embedder: Embedder | undefined
  /** Absent where there are no computed fields. It expands anew, as captured values may change. */
  readonly computed: ((model: Model, name: string) => Condition | undefined) | undefined
  fieldsOf(model: Model): Fields | undefined
  /** The fields that other extensions compute. */
  resultFields(model: Model): string[]
  /** The client's own `omit` option. */
  omitted(model: Model): Record<string, unknown> | undefined
}

/** `options` holds those of each `expressionify()` in the chain, in order. */
export function scopeOf(client: object, options: readonly Options[]): Scope {
  const { text = 'collation', schema: schemaText }: Options = Object.assign({}, ...options)
  const schema = schemaOf(client, schemaText)
  const models = new Map<Model, Fields>()
  for (const [key, fields] of options.flatMap(({ computed }) => Object.entries(computed ?? {}))) {
    const model = schema.model(key)
    models.set(model, Object.assign(models.get(model) ?? Object.create(null), fields))
  }
  const computed = (model: Model, name: string) => {
    const fn = models.get(model)?.[name]
    return fn && expand(fn)
  }
  return {
    schema,
    text,
    reference: referencesOf(client),
    embedder: embedderOf(client),
    computed: models.size > 0 ? computed : undefined,
    fieldsOf: (model) => models.get(model),
    resultFields: (model) => Object.keys(resultFieldsOf(client, model.name)),
    omitted: (model) => omittedOf(client, model.name),
  }
}

/** Refuses computed fields that clash with other fields, form a cycle or cannot be followed. */
export function checkComputed(client: object, scope: Scope, options: readonly Options[]): void {
  for (const key of options.flatMap(({ computed }) => Object.keys(computed ?? {}))) {
    const model = scope.schema.model(key)
    const others = resultFieldsOf(client, model.name)
    for (const [name, fn] of Object.entries(scope.fieldsOf(model) as Fields)) {
      requireFunction(`computed.${key}.${name}: expressionify`, fn)
      const clashes = model.fields.has(name) || Object.hasOwn(others, name) || name === '_count'
      if (clashes || Object.values(others).some(({ needs }) => needs.includes(name))) {
        throw new ExpressionifyError(
          'invalid-argument',
          `The computed field ${model.name}.${name} ${clashes ? 'clashes with a field of that name' : 'is in the `needs` of a result extension, which runs first'}.`,
          clashes ? 'Give it another name.' : 'Call its function there, with the columns it reads.',
        )
      }
      try {
        addNeeds(scope, emptyNeed(model), name)
      } catch (error) {
        // What the field captures, such as the current user, may be ready only once queries run.
        if (error instanceof ExpressionifyError) throw error
      }
    }
  }
}
