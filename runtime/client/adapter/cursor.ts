import type { Filter } from '../../ir/filter.js'
import { all } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import type { Place } from '../../targets/sql/sql.js'
import { isOperators, type Args } from '../call/objects.js'
import { columnAt, invalid, type Reading } from '../computed/field.js'
import { rowsGiving } from '../computed/filter.js'
import { testsIn } from '../computed/operators.js'
import { pathsIn, sortOf, valueOf } from '../computed/ordering.js'
import type { Cursor, OrderEntry } from '../embedding.js'

// Prisma finds a cursor's place by comparing columns, so beside a computed key we find it ourselves.

export function placeOf(model: Model, entries: readonly OrderEntry[], cursor: Cursor): Place {
  const reading: Reading = { view: cursor.view, computed: undefined, sql: undefined }
  const keys = entries.flatMap((entry) =>
    'plain' in entry ? keysIn(reading, model, entry.plain) : entry,
  )
  const tests = testsOf(reading, model, cursor.where)
  if (tests.length === 0) throw invalid('The cursor is empty.', 'Give a unique key of its row.')
  return { row: all(tests), keys, isBackwards: cursor.isBackwards }
}

function keysIn(reading: Reading, model: Model, plain: Args): Place['keys'] {
  return pathsIn(model, plain).map(({ path, sort }) => {
    const count = isOperators(sort) && sort._count
    const column = columnAt(reading, model, count ? [...path, 'length'] : path)
    return { ...valueOf(reading, column), ...sortOf(column.label, count || sort), isStored: true }
  })
}

function testsOf(reading: Reading, model: Model, where: Args): Filter[] {
  return Object.entries(where).flatMap(([name, given]) => {
    const field = model.fields.get(name)
    if (field?.kind === 'relation' || /^(AND|OR|NOT)$/.test(name)) {
      throw invalid(`A cursor cannot hold ${name}.`, 'Give only a unique key of its row.')
    }
    // A compound key holds its columns.
    if (!field && isOperators(given)) return testsOf(reading, model, given)
    const column = columnAt(reading, model, [name])
    return rowsGiving(reading, column, testsIn(column, given), true)
  })
}
