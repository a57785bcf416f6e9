import fc from 'fast-check'
import { ExpressionifyError, not } from 'prisma-expressionify'
import { expect } from 'vitest'
import { compile, partition, predicates } from '../fuzz/predicates.js'
import { generateTables, link } from '../fuzz/rows.js'

export const RUNS = Number(process.env.FUZZ_RUNS ?? 150)
const SEED = Number(process.env.FUZZ_SEED ?? 1)

// With no types to go by, a field is taken to have the type of what it is compared with.
const MIXES_TYPES = /[<>=] ('5'|true|18n)|('5'|true|18n) [<>=!]/

/** Rows with their relations embedded. `lose` says which null fields are missing instead. */
export function documents(lose = () => false) {
  const tables = generateTables({ seed: SEED, exact: true, lists: true })
  const linked = link(tables)
  let count = 0
  for (const row of Object.values(tables).flat()) {
    for (const key in row) if (row[key] === null && lose(count++)) delete row[key]
  }
  return linked
}

/**
 * Checks that `matcher(predicate, model)` keeps the documents that JavaScript keeps, for generated
 * predicates and their negations. Gives the share that was refused.
 */
export function compareWithJavaScript(title, tables, { typed, ...grammar }, matcher) {
  const refusals = {}
  let selective = 0
  const check = ({ model, source }) => {
    const { original, transformed } = compile(source)
    const expected = partition(tables[model], original)
    for (const [index, predicate] of [transformed, not(transformed)].entries()) {
      let matches
      try {
        matches = matcher(predicate, model)
      } catch (error) {
        if (!(error instanceof ExpressionifyError)) throw error
        refusals[error.code] = (refusals[error.code] ?? 0) + 1
        if (process.env.FUZZ_SHOW) console.log('REFUSED', error.message.split('\n')[1])
        return
      }
      const ids = tables[model].filter(matches).map((row) => row.id)
      expect(ids, index ? 'negated' : 'plain').toEqual(expected[index])
    }
    if (expected.every((ids) => ids.length > 0)) selective++
  }
  const arbitrary = predicates({ exact: true, ordersText: false, lists: true, ...grammar }).filter(
    ({ source }) => typed || !MIXES_TYPES.test(source),
  )
  fc.assert(fc.property(arbitrary, check), { seed: SEED, numRuns: RUNS })
  const refused = Object.values(refusals).reduce((sum, count) => sum + count, 0)
  console.log(`${title}: ${RUNS} predicates, ${selective} split the rows, refused`, refusals)
  expect(selective / (RUNS - refused)).toBeGreaterThan(0.4)
  return refused / RUNS
}
