import { columnsOf, ROWS } from '../database/schema.js'
import { callsOf } from '../draw/case.js'

export const isVisible = ({ rules }, row) => rules?.read(row) ?? true
export const isWritable = ({ rules }, row) => rules?.write?.(row) ?? true
export const changed = ({ change }, row) => ({ ...row, ...change(row) })

export const isSameRow = (model, one, other) =>
  columnsOf(model).every((column) => one?.[column] === other?.[column])

/** Whether an update or a delete may write this row. */
export const isEligible = (call, effect, row) =>
  effect.matches(row) && isVisible(call, row) && isWritable(call, row)

/**
 * Every state in which a call can have met the rows of a model, whichever of the other calls came
 * first. The journal would not do here, as it lacks what was later rolled back. The result maps each
 * id to its states, with null for a row that is absent.
 */
export function possibleRows(drawn, call, model) {
  const effects = callsOf(drawn)
    .filter((other) => other !== call)
    .flatMap((other) => other.effects)
    .filter((effect) => effect.model === model)
  const states = new Map()
  const seen = new Set()

  function visit(row) {
    const key = `${[row.id, row.tenant, row.balance, row.stamp, row.accountId]} ${row.history}`
    if (seen.has(key)) return
    seen.add(key)
    states.get(row.id).push(row)
    for (const [at, effect] of effects.entries()) {
      const history = row.history | (1 << at)
      if (history === (row.history ?? 0) || !effect.matches?.(row)) continue
      if (effect.kind === 'delete') states.get(row.id).push(null)
      if (effect.kind === 'update') visit({ ...changed(effect, row), history })
    }
  }
  const created = effects.flatMap(({ row }) => row ?? [])
  for (const { id } of created) states.set(id, [null])
  for (const { id } of ROWS[model]) states.set(id, [])
  for (const row of [...ROWS[model], ...created]) visit(row)
  return states
}
