import type { Origin } from '../../../ir/error.js'
import { either, just, known } from '../../cases/cases.js'
import { compose, compute, monotoneOf } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation, Operand } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import type { Numeric } from './convert.js'
import { undoing, unrounding } from './undo.js'
import { extended } from '../../../ir/values.js'

export type Rounding = 'abs' | 'floor' | 'ceil' | 'round' | 'trunc'

export function round(name: Rounding, number: DatabaseValue, origin?: Origin): Evaluation {
  const result = extended(compute('number', name, number), { whole: number.whole === true })
  if (name !== 'abs') {
    if (number.whole) return just(number)
    const monotone = compose(monotoneOf(number), Math[name], unrounding(name))
    return just(extended(result, { monotone }))
  }
  const { monotone } = number
  if (!monotone) return just(result)
  // Each side of zero is monotone on its own.
  const negative = just({
    ...result,
    monotone: compose(monotone, (value: number) => -value, undoing('*', -1, true)),
  })
  return either(compareNumber(number, '<', 0, origin), negative, just({ ...result, monotone }))
}

/** At least one side is in the database, and neither is a bigint. */
export function extreme(name: 'min' | 'max', a: Numeric, b: Numeric): Evaluation {
  const [stored, other] = (a.kind === 'database' ? [a, b] : [b, a]) as [DatabaseValue, Operand]
  if (other.kind !== 'known') return just(compute('number', name, a, b))
  const at = (value: number): number => Math[name](value, other.value as number)
  if (!Number.isFinite(other.value)) return at(0) === 0 ? just(stored) : known(at(0))
  return just({ ...compute('number', name, a, b), monotone: compose(stored.monotone, at) })
}
