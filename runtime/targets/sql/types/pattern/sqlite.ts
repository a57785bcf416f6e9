import { machineOf } from '../../../../ir/pattern/machine.js'
import type { Pattern } from '../../../../ir/pattern/parse.js'
import { bind, newAlias } from '../../template/context.js'
import { automatonOf, type Automaton } from './automaton.js'
import { globOf, globSearch, type Search } from './glob.js'
import { outlineSearch } from './outline.js'

/** The digits of one cell of the table. */
const WIDTH = 8
/** Each run nests two calls deeper. */
const MAX_RUNS = 4

/** SQLite has no regular expressions of its own, and those that some builds add all differ. */
export function sqliteSearch(pattern: Pattern): Search {
  const byGlob = globSearch(pattern, 1)
  if (byGlob) return byGlob
  const exact = globSearch(pattern, MAX_RUNS) ?? walk(automatonOf(machineOf(pattern)))
  const rough = outlineSearch(pattern)
  if (!rough) return exact
  // Outside a WHERE, AND works out both of its sides.
  return (context, text) =>
    `CASE (${rough(context, text)}) WHEN 0 THEN 0 ELSE ${exact(context, text)} END`
}

/**
 * Steps through the text with the automaton as a bound table. A row's first cell is for the end of
 * the text. A cell holds 0 or 1 for the answer, or else the position of the next row.
 */
function walk({ groups, rows }: Automaton): Search {
  const positionOf = (row: number): number => 2 + row * WIDTH * (groups.length + 1)
  const cells = rows
    .flatMap(({ next, atEnd }) => [atEnd, ...next])
    .map((cell) => (typeof cell === 'number' ? positionOf(cell) : Number(cell)))
  const table = ` ${cells.map((cell) => `${cell}`.padEnd(WIDTH)).join('')}`
  const globs = groups.map(globOf)
  return (context, text) => {
    const alias = newAlias(context)
    const arms = globs.flatMap((glob, at) =>
      glob ? `WHEN ${alias}.c GLOB ${bind(context, glob)} THEN ${(at + 1) * WIDTH}` : [],
    )
    const cell = `${alias}.s + CASE ${arms.join(' ')} ELSE 0 END`
    const next = `CAST(substr(CAST(${bind(context, table)} AS BLOB), ${cell}, ${WIDTH}) AS INTEGER)`
    return (
      `(WITH RECURSIVE ${alias}(n, c, s) AS (SELECT 2, substr(${text}, 1, 1), ${positionOf(0)} UNION ALL ` +
      `SELECT ${alias}.n + 1, substr(${text}, ${alias}.n, 1), ${next} FROM ${alias} WHERE ${alias}.s > 1 ` +
      `AND ${alias}.c IS NOT NULL) SELECT s FROM ${alias} WHERE s < 2)`
    )
  }
}
