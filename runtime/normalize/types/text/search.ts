import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter, TestOf } from '../../../ir/filter.js'
import { constant, FALSE, refusal, TRUE } from '../../../ir/filters/logic.js'
import { isWellFormed } from '../../../schema/storable.js'
import { just, plain } from '../../cases/cases.js'
import { compose, compute, scalarOf } from '../../cases/database-value.js'
import type { Evaluation, Operand } from '../../cases/operand.js'
import { isAmong } from '../../compare/among.js'
import { compare } from '../../compare/compare.js'
import { fitsCase } from '../../compare/same-type.js'

/** Longer text has too many parts to list them all. */
const MAX_LISTED = 64

/** The rows for which one string contains, starts with or ends with another. */
export function search(
  operator: TestOf<'text'>['operator'],
  text: Operand,
  part: Operand,
  origin?: Origin,
): Filter {
  if (part.kind === 'known' && part.value === '') return TRUE
  if (text.kind === 'known') {
    const whole = text.value as string
    if (part.kind === 'known') {
      return constant(whole[operator === 'contains' ? 'includes' : operator](part.value as string))
    }
    // `path.startsWith(row.prefix)` holds where the column is one of the path's prefixes.
    if (whole.length <= (operator === 'contains' ? MAX_LISTED : MAX_LISTED * 8)) {
      const cuts = Array.from({ length: whole.length + 1 }, (_, index) => index)
      const tails = operator === 'startsWith' ? [whole] : cuts.map((cut) => whole.slice(cut))
      const parts =
        operator === 'endsWith'
          ? tails
          : tails.flatMap((tail) => cuts.map((cut) => tail.slice(0, cut)))
      charge(parts.length)
      // Half of a surrogate pair is never stored.
      const storable = [...new Set(parts)].filter(isWellFormed)
      return isAmong(part, storable, origin)
    }
    text = compute('string', 'concat', text, plain(''))
  }
  if (
    text.kind === 'database' &&
    text.monotone &&
    operator === 'startsWith' &&
    part.kind === 'known'
  ) {
    const { length } = part.value as string
    const monotone = compose(text.monotone, (all: string) => all.slice(0, length))
    return compare('===', { ...text, monotone }, part, origin)
  }
  const [left, right] = [scalarOf(text), scalarOf(part)]
  if (left.kind === 'refused') return left
  if (right.kind === 'refused') return right
  if (right.kind === 'value' && !fitsCase(left, right.value as string)) return FALSE
  return { kind: 'text', operator, left, right, negated: false, orNull: false, origin }
}

/** What `indexOf` gives. It can be compared only with -1 and 0. */
export function positionIn(found: Filter, first: Filter, origin: Origin | undefined): Evaluation {
  const scalar = refusal(
    origin,
    'The database cannot find this position.',
    'Compare indexOf() with -1, or use includes().',
  )
  return just({ kind: 'database', type: 'number', scalar, position: { found, first } })
}
