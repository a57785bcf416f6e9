import type { Origin } from '../../ir/error.js'
import { stateTest, typeStates } from '../../ir/filters/states.js'
import { attempt, boolean, just, known, refuse } from '../cases/cases.js'
import type { Context } from '../cases/context.js'
import { isDecimalOperand, sampleOf, typeOf } from '../cases/inspect.js'
import type { Entity, Evaluation, Operand } from '../cases/operand.js'
import { keyColumn } from '../types/json/json.js'

/** `key in object`. A row has all its fields, relations and computed fields. */
export function hasKey(context: Context, key: Operand, of: Operand, origin?: Origin): Evaluation {
  if (of.kind === 'opaque') return just(of.why)
  if (context.shape) {
    const problem = 'Without a schema, the in operator has no translation.'
    return refuse(origin, problem, 'Compare the field with undefined.')
  }
  const name = key.kind === 'known' && `${key.value as string}`
  const isIndex = of.kind === 'list' && /^\d+$/.test(`${name}`)
  if (name === false || isIndex || isDecimalOperand(of) || typeOf(of) === 'bytes') {
    const hint = 'Write a fixed name on its left, and a row or a Json value on its right.'
    return refuse(origin, 'The in operator has no translation here.', hint)
  }
  if (name in {} && (of.kind === 'entity' || of.kind === 'dynamic')) return known(true)
  if (of.kind === 'entity') return known(hasField(context, of, name))
  if (of.kind !== 'dynamic') return attempt(() => name in (sampleOf(of) as object))
  const column = keyColumn(context, of, name)
  const present = column.states & ~typeStates(['undefined'])
  return boolean(stateTest(column, present, column.states, origin))
}

function hasField({ view, computed }: Context, { model }: Entity, name: string): boolean {
  if (name === '_count') {
    return [...model.fields.values()].some((field) => field.kind === 'relation' && field.list)
  }
  return model.fields.has(name) || view.overrides(model, name) || !!computed?.(model, name)
}
