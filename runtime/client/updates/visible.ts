import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { partsOf, type Part } from '../../ir/filters/parts.js'
import type { Args } from '../arguments/objects.js'
import { pendingIn, standFor, withColumns } from './pending.js'

/** The arguments of a write, with values for which only the visible related rows count. */
export function withVisibleValues(
  operation: string,
  args: Args,
  visible: (model: Model) => Filter | undefined,
): Args {
  const pending = pendingIn(operation, args)
  if (pending.length === 0) return args

  // The rules are worked out now, while captured values are as the caller left them.
  const parts = new Set<Part>()
  for (const [, { update, assignment }] of pending) {
    parts.add(update.fails)
    for (const { when, outcome } of assignment.arms) {
      parts.add(when)
      if (outcome.kind === 'compute') parts.add(outcome.value)
    }
  }
  for (const part of parts) {
    for (const inner of partsOf(part)) parts.add(inner)
    if (part.kind !== 'column') continue
    for (const field of part.fields) if (field.kind === 'relation') visible(field.target)
  }

  const call = { visible, statements: 0 }
  const columns = pending.map(([name, it]): [string, unknown] => [name, standFor({ ...it, call })])
  return withColumns(operation, args, columns)
}
