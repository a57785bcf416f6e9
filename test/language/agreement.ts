import { expressionify, not } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { partition } from '../fuzz/predicates.js'
import { fillDatabase } from '../fuzz/rows.js'
import { databases, useDatabase } from '../support/databases.js'

/**
 * Runs each `{ model: { title: predicate } }` on every database, without `withSql`. The database
 * must keep the rows that the function keeps, and likewise for its negation.
 */
export function agreeWithJavaScript(groups) {
  describe.each(databases)('%s', (name) => {
    const database = useDatabase(name, { seed: false })
    let tables
    beforeAll(
      async () =>
        void (tables = await fillDatabase(database, { seed: 7, exact: false, wideInts: false })),
    )

    for (const [group, models] of Object.entries(groups)) {
      const cases = Object.entries(models).flatMap(([model, predicates]) =>
        Object.entries(predicates).map(([title, predicate]) => [title, model, predicate]),
      )
      test.each(cases)(`${group}: %s`, async (_, model, predicate) => {
        const delegate = database.client.$extends(expressionify())[model]
        const ids = async (where) =>
          (await delegate.findMany({ where, orderBy: { id: 'asc' } })).map((row) => row.id)
        const [kept, dropped] = partition(tables[model], predicate)
        expect(kept, 'the case must keep some rows').not.toEqual([])
        expect(dropped, 'the case must drop some rows').not.toEqual([])
        expect(await ids(predicate)).toEqual(kept)
        expect(await ids(not(predicate))).toEqual(dropped)
      })
    }
  })
}
