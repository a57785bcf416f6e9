import { chargeForOutput, metered } from '../ir/budget.js'
import type { Condition } from '../ir/condition.js'
import type { DocumentShape, Filter } from '../ir/filter.js'
import type { Model } from '../ir/model.js'
import type { Options } from './cases/context.js'
import { falseRows } from './cases/truthiness.js'
import { resolvePicks } from './picks/picks.js'
import { simplifyOrRefuse } from './simplify/simplify.js'
import { rootScope } from './terms/scope.js'
import { truthinessOf } from './terms/truthiness.js'

/**
 * Turns a condition, which still means what JavaScript means, into a filter, which a target can
 * write without knowing JavaScript. With `age Int?`:
 *
 *     !(row.age + 1 > 18)   becomes   age <= 17 or age is null
 *
 * 1. `terms/` walks the condition, and evaluates each term to its `cases/`: `row.age` is null for
 *    some rows, and a number in the database for the others.
 * 2. `operations/` applies an operator, a member or a call to each case. JavaScript itself runs on
 *    known values, such as `null + 1`. For the others `types/` has a table for each type.
 * 3. `compare/` turns a comparison into a filter, with bounds on a bare column where it can:
 *    `age + 1 > 18` is `age > 17`.
 * 4. `simplify/` drops what the rest of the filter already settles.
 * 5. A refusal that is still there is thrown, since some row can reach it.
 * 6. `picks/` turns the reads of a row such as the latest post into tests of its list.
 */
export function normalize(
  condition: Condition,
  source: Model | DocumentShape,
  options?: Options,
): Filter {
  return metered(condition, () => {
    const scope = rootScope(condition, source, options)
    const truthiness = truthinessOf(condition.body, scope)
    let filter = simplifyOrRefuse(options?.negated ? falseRows(truthiness) : truthiness.yes)
    // Code that was not run may have changed a variable, so it matters even if its value does not.
    simplifyOrRefuse(truthiness.fails)
    if (scope.context.picksRows) filter = resolvePicks(filter, 'all')
    chargeForOutput(filter)
    return filter
  })
}
