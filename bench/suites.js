/**
 * One line for each file in `suites/`, whose default export gives a list of figures:
 * `{ work, against, ratio, target, detail }`, as `figure()` in `measure.js` makes them.
 *
 * - `title` heads the suite's table in docs/benchmarks.md, where it has no place yet.
 * - `headline` starts its row in the README, which gives the median and the worst ratio. Write the
 *   row and its caveat by hand first.
 * - `byAgainst` makes a column of each `against`.
 * - `node` lists options for the suite's process.
 */
export const SUITES = {
  rules: { title: 'Rules', headline: 'A query with a rule, against the same `where` by hand' },
  sql: {
    title: 'SQL',
    headline: 'SQL for totals and text, against hand-written SQL',
    byAgainst: true,
  },
  updates: {
    title: 'Updates',
    headline: 'An update from a function, against hand-written SQL',
    byAgainst: true,
  },
  totals: {
    title: 'Totals',
    headline: 'Totals and groups of computed fields, against hand-written SQL',
    byAgainst: true,
  },
  restrict: {
    title: 'Rules that are always on',
    headline: 'A read under `restrict`, against the same filters by hand',
  },
  translation: { title: 'Translation alone' },
  peers: { title: 'Other libraries', byAgainst: true },
  queries: { title: 'Other queries' },
  startup: { title: 'Starting' },
  build: { title: 'Building' },
  bundlers: { title: 'Bundlers' },
  rows: { title: 'Large tables' },
  growth: {
    title: 'Growth',
    node: ['--expose-gc', '--min-semi-space-size=32', '--max-semi-space-size=32'],
  },
  size: { title: 'Size' },
}
