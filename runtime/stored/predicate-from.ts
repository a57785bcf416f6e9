import type { Condition } from '../ir/condition.js'
import { evaluate } from './evaluate.js'
import { withComposition } from '../predicates/composition.js'

/** A predicate that runs in memory and expands to the given condition. */
export function predicateFrom(condition: Condition): (row: unknown) => boolean {
  const predicate = (row: unknown): boolean => !!evaluate(condition, row)
  return withComposition(predicate, { kind: 'condition', condition })
}
