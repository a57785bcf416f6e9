import type { Origin } from '../../../ir/error.js'
import { andThen, eachValue, just, known, refuse, THROWS } from '../../cases/cases.js'
import { compute, hasExactDigits } from '../../cases/database-value.js'
import { isGuessed, typeOf } from '../../cases/inspect.js'
import type { Evaluation, Operand } from '../../cases/operand.js'
import type { MethodCall } from '../table.js'

/** `String(operand)`. Every case is a string. */
export function toText(operand: Operand, origin: Origin | undefined): Evaluation {
  if (operand.kind === 'known') return known(String(operand.value))
  if (typeOf(operand) === 'string') return just(operand)
  if (isGuessed(operand) && typeOf(operand) !== 'boolean') return THROWS
  const values = eachValue(operand)
  if (values) return andThen(values, (value) => toText(value, origin))
  if (operand.kind === 'database' && (operand.type === 'bigint' || hasExactDigits(operand))) {
    return just({ ...compute('string', 'toText', operand), textOf: operand })
  }
  if (operand.kind === 'database' && operand.type === 'number' && !operand.guessed) {
    return refuse(
      origin,
      'The database can write a number as text only if it is whole and cannot pass 2^53.',
      'Round it, and if it may be that large, limit it: Math.round(Math.max(-1e15, Math.min(n, 1e15))).',
      'mixed-types',
    )
  }
  return refuse(
    origin,
    'The database cannot write this value as text in the way that JavaScript does.',
    "Compare the value itself. For a Json value, test typeof x === 'string' first.",
    'mixed-types',
  )
}

export function toStringMethod({ self, args, origin }: MethodCall): Evaluation | undefined {
  return args.length === 0 ? toText(self, origin) : undefined
}

/** Joins two strings. */
export function concat(a: Operand, b: Operand): Evaluation {
  if (a.kind === 'known' && b.kind === 'known') return known(`${a.value}${b.value}`)
  if (a.kind === 'known' && a.value === '') return just(b)
  return just(b.kind === 'known' && b.value === '' ? a : compute('string', 'concat', a, b))
}
