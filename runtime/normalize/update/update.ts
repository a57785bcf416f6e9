import { chargeForOutput, metered } from '../../ir/budget.js'
import type { Condition } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import type { Filter, Scalar } from '../../ir/filter.js'
import { all, any, FALSE, refusal, TRUE } from '../../ir/filters/logic.js'
import { checkSize } from '../../ir/filters/parts.js'
import type { Model } from '../../ir/model.js'
import type { Assignment, StoredField, Update } from '../../ir/update.js'
import { isSkip } from '../../ir/values.js'
import { nearestName } from '../../schema/nearest-name.js'
import { eachValue } from '../cases/cases.js'
import type { Options } from '../cases/context.js'
import type { Case } from '../cases/operand.js'
import { resolvePicks, resolvePicksIn } from '../picks/picks.js'
import { simplify, simplifyOrRefuse } from '../simplify/simplify.js'
import { evaluate } from '../terms/evaluate.js'
import { rootScope, type Scope } from '../terms/scope.js'
import { failuresOf } from '../terms/truthiness.js'
import { entriesOf } from './entries.js'
import { isOwnColumn, outcomeOf } from './outcome.js'
import { stepOf } from './step.js'

/**
 * Turns a function that gives a row's changes into an assignment for each column. With `views Int`:
 *
 *     { views: row.likes }   becomes   views: unfit where likes is null, and likes elsewhere
 *
 * 1. `entries.ts` takes the returned object apart, through the choices around it.
 * 2. Each value is evaluated to its cases, and `outcome.ts` says what each does to the column.
 * 3. `step.ts` recognises `row.views + 1` and the like.
 */
export function normalizeUpdate(
  condition: Condition,
  model: Model,
  origin: Origin | undefined,
  options?: Options,
): Update {
  return metered(condition, () => {
    const scope = rootScope(condition, model, options)
    const entries = entriesOf(condition.body, origin)
    const fails = finished(failuresOf([condition.body], scope), scope)
    const assignments = [...entries].flatMap(([name, term]) => {
      const place = term.origin ?? origin
      const cases = evaluate(term, scope).cases.filter(({ when }) => simplify(when) !== FALSE)
      const isLeftOut = cases.every(
        ({ operand }) =>
          operand.kind === 'known' && (operand.value === undefined || isSkip(operand.value)),
      )
      return isLeftOut ? [] : assignmentOf(fieldNamed(model, name, place), cases, scope, place)
    })
    return { model, fails, assignments, origin }
  })
}

function fieldNamed(model: Model, name: string, origin: Origin | undefined): StoredField {
  const field = model.fields.get(name)
  if (field && field.kind !== 'relation') return field
  if (field) {
    const problem = `${model.name}.${name} is a relation, and a function sets only columns.`
    const hint = 'Set its foreign key, or make the nested write in a call of its own.'
    throw refusal(origin, problem, hint).error()
  }
  const nearest = nearestName(name, [...model.fields.keys()])
  const hint = nearest ? `Did you mean ${nearest}?` : 'Return only columns of the schema.'
  throw refusal(origin, `${model.name} has no column ${name}.`, hint, 'unknown-field').error()
}

function assignmentOf(
  field: StoredField,
  cases: Case[],
  scope: Scope,
  origin: Origin | undefined,
): Assignment {
  // An enum or a boolean is written as each of its values in turn, so that names are mapped.
  const listed = cases.flatMap(({ when, operand }) => {
    const values = !isOwnColumn(field, operand) && eachValue(operand)
    if (!values) return { when, operand }
    return values.cases.map((each) => ({ ...each, when: all([when, each.when]) }))
  })
  const unchanged: Filter[] = []
  const arms = listed.flatMap(({ when: rows, operand }): Assignment['arms'] => {
    const when = simplify(rows)
    if (when === FALSE) return []
    const outcome = outcomeOf(field, operand, origin)
    if (outcome.kind !== 'keep') return [{ when, outcome }]
    unchanged.push(when)
    return []
  })
  // The last arm needs no test, so the rows that are left alone come last.
  if (unchanged.length > 0) arms.push({ when: any(unchanged), outcome: { kind: 'keep' } })
  const tidied = arms.map(({ when, outcome }, at) => ({
    when: at === arms.length - 1 ? TRUE : finished(when, scope),
    outcome:
      outcome.kind === 'compute'
        ? { ...outcome, value: finishedValue(outcome.value, scope) }
        : outcome,
  }))
  return { field, arms: tidied, step: stepOf(field, cases, origin), origin }
}

function finished(filter: Filter, { context }: Scope): Filter {
  const tidied = simplifyOrRefuse(filter)
  const resolved = context.picksRows ? resolvePicks(tidied, 'none') : tidied
  chargeForOutput(resolved)
  return resolved
}

function finishedValue(value: Scalar, { context }: Scope): Scalar {
  const resolved = context.picksRows ? resolvePicksIn(value) : value
  checkSize(resolved)
  chargeForOutput(resolved)
  return resolved
}
