import type { TermOf } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import { stateTest, typeStates } from '../../ir/filters/states.js'
import { applyUnary, isComparison } from '../../ir/operators.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { andThenAll, attempt, boolean, just, known, plain, refuse, THROWS } from '../cases/cases.js'
import type { Context } from '../cases/context.js'
import { isDecimalOperand, sampleOf, typeOf } from '../cases/inspect.js'
import type { Entity, Evaluation, Operand } from '../cases/operand.js'
import { compareOperands } from '../compare/captured.js'
import { keyColumn } from '../types/json/json.js'
import { calculate } from '../types/number/arithmetic.js'
import { asNumeric } from '../types/number/convert.js'
import { arithmetic } from './arithmetic.js'

/** Every unary operator but `!`, which needs only the truthiness of its operand. */
export function unary({ operator, origin }: TermOf<'unary'>, of: Operand): Evaluation {
  if (of.kind === 'opaque' && operator !== 'void') return just(of.why)
  if (of.kind === 'known' || operator === 'typeof' || operator === 'void') {
    return attempt(() => applyUnary(operator, sampleOf(of)))
  }
  if (operator === '~')
    return refuse(origin, 'The ~ operator has no translation.', 'Compare indexOf() with -1.')
  return asNumeric(of, origin, (number) => {
    if (number.kind === 'known') return attempt(() => applyUnary(operator, number.value))
    const isBig = number.type === 'bigint'
    if (operator === '+') return isBig ? THROWS : just(number)
    return calculate('*', number, plain(isBig ? -1n : -1), origin)
  })
}

export function binary(
  { operator, origin }: TermOf<'binary'>,
  left: Evaluation,
  right: Evaluation,
  context: Context,
): Evaluation {
  if (operator !== 'in' && operator !== 'instanceof' && !isComparison(operator)) {
    return arithmetic(operator, left, right, origin)
  }
  return andThenAll([left, right], ([a, b]) => {
    if (operator === 'in') return hasKey(context, a, b, origin)
    if (operator === 'instanceof') return isInstance(a, b, origin)
    return boolean(compareOperands(operator as ComparisonOperator, a, b, origin))
  })
}

function isInstance(value: Operand, of: Operand, origin: Origin | undefined): Evaluation {
  const kind = value.kind !== 'opaque' && of.kind === 'known' && of.value
  if (kind === Date || kind === Array)
    return known(sampleOf(value) instanceof (kind as typeof Date))
  const problem = 'The instanceof operator has no translation here.'
  return refuse(origin, problem, 'Use typeof, or compare with undefined.')
}

/** `key in object`. A row has all its fields, relations and computed fields. */
function hasKey(context: Context, key: Operand, of: Operand, origin?: Origin): Evaluation {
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
