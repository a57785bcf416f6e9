import type { Filter } from '../../../ir/filter.js'
import type { Model, ScalarField, ScalarType } from '../../../ir/model.js'
import { STORED } from '../../../ir/view.js'
import type { FieldType } from '../../../normalize/field-type.js'
import { columnAt, invalid } from '../../computed/field.js'
import { rowsGiving } from '../../computed/filter.js'
import { testsIn } from '../../computed/operators.js'
import { typeOfMeasure, type FieldMeasure } from './measure.js'

/** The one column that a test in `having` reads. The measure's SQL later takes its place. */
const MEASURED = 'measured'

/** A date is held as its time, and a boolean as 0 or 1. */
const HELD_AS: Partial<Record<FieldType, ScalarType>> = {
  bigint: 'BigInt',
  decimal: 'Decimal',
  string: 'String',
}

/** The groups for which a measure's condition is `side`. Absent if the condition is empty. */
export function groupsGiving(
  measure: FieldMeasure,
  condition: unknown,
  side: boolean,
): Filter | undefined {
  const { source, total } = measure
  const type = typeOfMeasure(measure)
  const label = total ? `The ${total} of ${source.label}` : source.label
  const tests = testsIn({ ...source, label, type }, condition).map((test) => {
    if (test.column) {
      throw invalid(`${label} is compared with a column in \`having\`.`, 'Compare it with a value.')
    }
    return typeof test.value === 'boolean' ? { ...test, value: Number(test.value) } : test
  })
  if (tests.length === 0) return undefined
  const settings = { view: STORED, computed: undefined, sql: undefined }
  const column = columnAt(settings, holderOf(source.model, type), [MEASURED])
  return rowsGiving(settings, type === 'null' ? { ...column, type } : column, tests, side)
}

/** A model whose only column is `MEASURED`. */
function holderOf(model: Model, type: FieldType): Model {
  const { provider } = model.schema
  const field: ScalarField = {
    kind: 'scalar',
    name: MEASURED,
    column: MEASURED,
    type: HELD_AS[type] ?? 'Float',
    optional: true,
    list: false,
    provider,
    native: type === 'string' && provider === 'mysql' ? { name: 'LongText', args: [] } : undefined,
  }
  return { ...model, fields: new Map([[MEASURED, field]]), key: [], indexes: [] }
}
