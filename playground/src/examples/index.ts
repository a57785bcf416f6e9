import { basics } from './basics.js'
import { queries } from './queries.js'
import { refusals } from './refusals.js'
import { alwaysOn } from './restrict.js'
import { sql } from './sql.js'
import { totals } from './totals.js'
import { travel } from './travel.js'
import { updates } from './updates.js'

/** In the order in which they run. `npm start -- basics` runs one. */
export const examples: Record<string, () => Promise<void>> = {
  basics,
  queries,
  sql,
  updates,
  totals,
  restrict: alwaysOn,
  travel,
  refusals,
}
