import type { ExpressionifyError } from '../../../ir/error.js'
import type { Literal } from '../../../ir/filter.js'
import type { Assignment, Outcome, Update } from '../../../ir/update.js'
import { cannotHold, hasThrown } from '../../../schema/capacity.js'
import { limited, OWN_ROW, withinLimits, type Context } from '../context.js'
import { EMPTY, join, NEVER, NULL, raw, readsOf, sql, type Sql } from '../fragment.js'
import { choiceByTotals, withoutImplied } from '../render/choice.js'
import { condition } from '../render/condition.js'
import { columnOf } from '../tables/rows.js'
import { checked, storedLiteral } from './storing.js'

/** The SET list of an update. */
export interface Assignments {
  /** `a = …, b = …`. Put any other assignments after it, since these may see what those set. */
  readonly list: Sql
  /** What must stand before the UPDATE, if anything. */
  readonly prefix: string
  /** Our error for the driver's, if the SQL has raised that. */
  readonly explain: (error: unknown) => ExpressionifyError | undefined
}

/** A condition that ends the statement with an error, which undoes all that it has written. */
type Raise = (error: () => ExpressionifyError) => Sql

export function assignments(context: Context, update: Update): Assignments {
  const { dialect } = context
  // SQL has no way to throw, so the database is made to fail with a message that quotes a number.
  const failures: (() => ExpressionifyError)[] = []
  const raise: Raise = (error) =>
    dialect.raise(sql`expressionify_failure_${failures.push(error) - 1}`)
  const items = update.assignments.map((assignment) => {
    context.origin = assignment.origin
    const value = withinLimits(context, () => newValue(context, update, assignment, raise))
    return { field: assignment.field, value }
  })
  const ordered = dialect.simultaneously ? readersFirst(items) : items
  const assign = ({ field, value }: Item): Sql =>
    sql`${raw(dialect.quote(field.column))} = ${value}`
  return {
    list: join((ordered ?? items).map(assign)),
    prefix: ordered ? '' : dialect.simultaneously!,
    explain(error) {
      const { message, cause } = (error ?? {}) as { message?: unknown; cause?: object }
      const texts = [message, ...Object.values(cause ?? {})].filter((it) => typeof it === 'string')
      return failures[Number(/expressionify_failure_(\d+)/.exec(texts.join())?.[1])]?.()
    },
  }
}

type Item = { readonly field: Assignment['field']; readonly value: Sql }

/** An order in which no value reads a column that is assigned before it, if there is one. */
function readersFirst(items: readonly Item[]): Item[] | undefined {
  const ordered: Item[] = []
  const left = new Map(items.map((item) => [item, readsOf(item.value).columns]))
  const isRead = (item: Item): boolean =>
    [...left].some(([other, columns]) => other !== item && columns.has(item.field.column))
  while (left.size > 0) {
    const next = [...left.keys()].find((item) => !isRead(item))
    if (!next) return undefined
    left.delete(next)
    ordered.push(next)
  }
  return ordered
}

/**
 * The right side of one assignment. The first also fails for the rows on which the function throws:
 *
 *     CASE WHEN likes IS NULL THEN <fail> WHEN likes * 2 BETWEEN … THEN likes * 2 ELSE <fail> END
 */
function newValue(context: Context, update: Update, assignment: Assignment, raise: Raise): Sql {
  const { field, arms, origin } = assignment
  const old = columnOf(context, OWN_ROW, field)
  const unfit = (given?: string): Sql => raise(() => cannotHold(update.model, field, given, origin))
  const failing = (raised: Sql): Sql => sql`CASE WHEN ${raised} THEN ${old} END`
  const valueOf = (outcome: Outcome): Sql => {
    switch (outcome.kind) {
      case 'keep':
        return old
      case 'set':
        return outcome.value === null
          ? NULL
          : storedLiteral(context, field, outcome.value as Literal)
      case 'unfit':
        return failing(unfit(outcome.given))
      case 'compute':
        return checked(context, field, outcome.value, unfit)
    }
  }

  let tests = EMPTY
  const add = (when: Sql, value: Sql): void =>
    void (tests = limited(context, sql`${tests} WHEN ${when} THEN ${value}`))
  const throws = assignment === update.assignments[0] ? condition(context, update.fails) : NEVER
  if (throws !== NEVER) add(throws, failing(raise(() => hasThrown(update.model, update.origin))))
  // A bound value takes its type from the other arms.
  const typed = context.dialect.hasStrictTypes && old
  if (typed && field.kind === 'enum') add(NEVER, typed)
  const choices = withoutImplied(arms.slice(0, -1)).map(({ when, outcome }) => {
    return { when, write: () => valueOf(outcome) }
  })
  const last = valueOf(arms.at(-1)!.outcome)
  const byTotals = choiceByTotals(context, choices, last, typed)
  for (const { when, write } of byTotals ? [] : choices) add(condition(context, when), write())
  return tests === EMPTY ? (byTotals ?? last) : sql`CASE${tests} ELSE ${byTotals ?? last} END`
}
