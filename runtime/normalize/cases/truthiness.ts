import type { Filter } from '../../ir/filter.js'
import { all, any, FALSE, negate, TRUE } from '../../ir/filters/logic.js'
import { simplify } from '../simplify/simplify.js'

/** Splits the rows in three: where a term is truthy, where it is falsy, and where it throws. */
export interface Truthiness {
  readonly yes: Filter
  /** Absent when no row fails, as it is then all the other rows. */
  readonly no: Filter | undefined
  readonly fails: Filter
}

export function falseRows({ yes, no }: Truthiness): Filter {
  return no ?? negate(yes)
}

export function certain(yes: Filter): Truthiness {
  return { yes, no: undefined, fails: FALSE }
}

export function opposite(truthiness: Truthiness): Truthiness {
  return { yes: falseRows(truthiness), no: truthiness.yes, fails: truthiness.fails }
}

/** The same, except for some rows that throw first. */
export function unless(fails: Filter, truthiness: Truthiness): Truthiness {
  return fails === FALSE
    ? truthiness
    : firstOf([[{ yes: FALSE, no: negate(fails), fails }, truthiness]], truthiness)
}

export type Arm = readonly [test: Truthiness, value: Truthiness]

/** The truthiness of the first arm whose test holds. */
export function firstOf(tested: readonly Arm[], otherwise: Truthiness): Truthiness {
  const arms: Arm[] = [...tested, [certain(TRUE), otherwise]]
  const rowsGiving = (pick: (value: Truthiness) => Filter): Filter =>
    chain(
      arms.map(([test, value]) => {
        const wanted = pick(value)
        // Rows that take an arm which is wanted anyway need not be ruled out of the later ones.
        const passed = wanted === TRUE && test.fails === FALSE ? TRUE : falseRows(test)
        return [all([test.yes, wanted]), passed]
      }),
    )[0]
  const yes = rowsGiving((value) => value.yes)
  if (arms.every(([test, value]) => test.fails === FALSE && value.fails === FALSE))
    return certain(yes)
  const failing = arms.map(([test, value]): Link => [
    any([test.fails, all([test.yes, value.fails])]),
    falseRows(test),
  ])
  const fails = simplify(chain(failing)[0])
  return fails === FALSE ? certain(yes) : { yes, no: rowsGiving(falseRows), fails }
}

type Link = readonly [taken: Filter, passed: Filter]

/** Joins links in order. A long chain is halved, so that its depth grows only with the logarithm. */
function chain(links: readonly Link[]): Link {
  if (links.length === 1) return links[0] as Link
  const middle = links.length > 8 ? links.length >> 1 : 1
  const [first, rest] = [chain(links.slice(0, middle)), chain(links.slice(middle))]
  return [any([first[0], all([first[1], rest[0]])]), all([first[1], rest[1]])]
}
