import { requireFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Settings } from '../settings.js'
import type { Options } from '../types/extension.js'
import { addReads, noReads } from './reads.js'

/** Refuses computed fields that clash with other fields, form a cycle or cannot be followed. */
export function checkComputed(settings: Settings, options: readonly Options[]): void {
  for (const key of options.flatMap(({ computed }) => Object.keys(computed ?? {}))) {
    const model = settings.schema.model(key)
    const others = settings.resultFields(model)
    for (const [name, fn] of Object.entries(settings.fieldsOf(model)!)) {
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
        addReads(settings, noReads(model), name)
      } catch (error) {
        // What the field captures, such as the current user, may be ready only once queries run.
        if (error instanceof ExpressionifyError) throw error
      }
    }
  }
}
