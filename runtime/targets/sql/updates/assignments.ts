import type { Literal } from '../../../ir/filter.js'
import type { Assignment, Outcome, Update } from '../../../ir/update.js'
import { cannotHold, hasThrown } from '../../../schema/capacity.js'
import { choiceByTotals, withoutImplied } from '../render/choice.js'
import { condition } from '../render/condition.js'
import { columnOf } from '../tables/rows.js'
import { limited, NEVER, type Context } from '../template/context.js'
import { withinStack } from '../template/nesting.js'
import { checked } from './checked.js'
import { raise, type Failures } from './failure.js'
import { storedLiteral, storing } from './storing.js'

/**
 * The right side of each `column = …` of an update, on row 0:
 *
 *     CASE WHEN likes IS NULL THEN <fail> WHEN likes * 2 BETWEEN … THEN likes * 2 ELSE <fail> END
 *
 * Each value is tested here, since a database would round it, cut it or store it as it is.
 */
export function renderUpdate(context: Context, update: Update, failures: Failures): string[] {
  return update.assignments.map((assignment, at) =>
    withinStack(context, () => {
      context.origin = assignment.origin
      return newValue(context, update, assignment, failures, at === 0)
    }),
  )
}

function newValue(
  context: Context,
  update: Update,
  { field, arms, origin }: Assignment,
  failures: Failures,
  isFirst: boolean,
): string {
  const old = columnOf(context, context.rows[0]!, field)
  const unfit = (given?: string): string =>
    raise(context, failures, () => cannotHold(update.model, field, given, origin))
  const failing = (raised: string): string => `CASE WHEN ${raised} THEN ${old} END`

  const valueOf = (outcome: Outcome): string => {
    switch (outcome.kind) {
      case 'keep':
        return old
      case 'set':
        return outcome.value === null
          ? 'NULL'
          : storedLiteral(context, field, outcome.value as Literal)
      case 'unfit':
        return failing(unfit(outcome.given))
      case 'compute':
        return checked(context, outcome.value, storing(context, field, outcome.value), unfit)
    }
  }

  let sql = ''
  const throws = isFirst ? condition(context, update.fails) : NEVER
  if (throws !== NEVER) {
    sql += ` WHEN ${throws} THEN ${failing(raise(context, failures, () => hasThrown(update.model, update.origin)))}`
  }
  // PostgreSQL takes the type of a bound name from the other arms.
  if (field.kind === 'enum' && context.dialect === 'postgresql') sql += ` WHEN ${NEVER} THEN ${old}`
  const choices = withoutImplied(arms.slice(0, -1)).map(({ when, outcome }) => {
    return { when, write: () => valueOf(outcome) }
  })
  const last = valueOf(arms.at(-1)!.outcome)
  const byTotals = choiceByTotals(
    context,
    choices,
    last,
    context.dialect === 'postgresql' ? old : undefined,
  )
  for (const { when, write } of byTotals ? [] : choices) {
    sql = limited(context, `${sql} WHEN ${condition(context, when)} THEN ${write()}`)
  }
  const otherwise = byTotals ?? last
  return sql ? `CASE${sql} ELSE ${otherwise} END` : otherwise
}
