import { partsOf, type Part } from '../../../ir/filters/parts.js'
import type { Model } from '../../../ir/model.js'
import { pendingIn, standFor, withColumnsSet } from '../../call/pending.js'
import type { Site } from '../../call/site.js'
import type { Rulebook } from '../rules.js'

/** An update from a function, with values for which only the visible related rows count. */
export function withVisibleValues(rules: Rulebook, update: Site): Site {
  const pending = pendingIn(update)
  if (pending.length === 0) return update
  const visible = (model: Model): ReturnType<Rulebook['filter']> => rules.filter(model, 'read')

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
  return withColumnsSet(update, columns)
}
