import type { Filter } from '../../../ir/filter.js'
import { all, negate } from '../../../ir/filters/logic.js'
import { isSamePart } from '../../../ir/filters/totals.js'
import { limited, type Context } from '../context.js'
import { sql, type Sql } from '../fragment.js'
import { condition } from './condition.js'
import { firstHolding } from './totals-test.js'

export interface Arm {
  readonly when: Filter
  /** Writes the value. Where types are strict it must have one, unless what follows the arm has. */
  readonly write: () => Sql
}

/** The most characters that are written twice to save a test. */
const MAX_REPEATED = 400
/** Keeps the search for repeated tests from growing with the cube of the arms. */
const MAX_KNOWN = 12

/**
 * A CASE. Neighbours that start with the same test make it once, so that `a / b` costs most rows
 * one look at `b`, and not one for each of NaN and the two infinities:
 *
 *     CASE WHEN b = 0 THEN CASE WHEN a < 0 THEN … WHEN a > 0 THEN … ELSE a / b END ELSE a / b END
 */
export function choice(context: Context, given: readonly Arm[], otherwise: Sql): Sql {
  if (given.length === 0) return otherwise
  const arms = withoutImplied(given)
  const byTotals = choiceByTotals(context, arms, otherwise)
  if (byTotals) return byTotals
  const before = (tail: Sql, { when, write }: Arm): Sql =>
    limited(context, sql` WHEN ${condition(context, when)} THEN ${write()}${tail}`)
  let tail = sql` ELSE ${otherwise}`
  for (let end = arms.length; end > 0;) {
    const guard = guardOf(arms[end - 1]!)
    let start = end - 1
    if (tail.length <= MAX_REPEATED && !context.savesNesting) {
      while (start > 0 && isSamePart(guard, guardOf(arms[start - 1]!))) start--
    }
    const run = arms.slice(start, end)
    const inner = (): Sql => sql`CASE${run.map(unguarded).reduceRight(before, tail)} END`
    tail = before(tail, run.length > 1 ? { when: guard, write: inner } : run[0]!)
    end = start
  }
  return sql`CASE${tail} END`
}

/** A CASE that reads a relation once, if every arm tests its totals. `typed` is a value that gives it a type. */
export function choiceByTotals(
  context: Context,
  arms: readonly Arm[],
  otherwise: Sql,
  typed?: Sql,
): Sql | undefined {
  const tests = arms.map(({ when }) => when)
  const position = firstHolding(context, tests)
  if (!position) return undefined
  let head = typed ? sql`CASE ${position} WHEN -1 THEN ${typed}` : sql`CASE ${position}`
  for (const [at, { write }] of arms.entries())
    head = limited(context, sql`${head} WHEN ${at} THEN ${write()}`)
  return sql`${head} ELSE ${otherwise} END`
}

/** In a chain of choices, each arm repeats that the earlier ones have failed. A CASE knows that. */
export function withoutImplied<Each extends Pick<Arm, 'when'>>(arms: readonly Each[]): Each[] {
  const known: Filter[] = []
  const isNew = (part: Filter): boolean => !known.some((it) => isSamePart(it, part))
  return arms.map((arm) => {
    const when = known.length > 0 ? all(conjunctsOf(arm.when).filter(isNew)) : arm.when
    if (known.length < MAX_KNOWN) known.push(...conjunctsOf(negate(when)).slice(0, MAX_KNOWN))
    return { ...arm, when }
  })
}

const conjunctsOf = (when: Filter): readonly Filter[] => (when.kind === 'and' ? when.parts : [when])
const guardOf = ({ when }: Arm): Filter => conjunctsOf(when)[0]!

function unguarded({ when, write }: Arm): Arm {
  return { when: all(conjunctsOf(when).slice(1)), write }
}
