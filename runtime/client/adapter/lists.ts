import type { Term, Variable } from '../../ir/condition.js'
import type { Field, Model } from '../../ir/model.js'
import { STORED } from '../../ir/view.js'
import { normalize } from '../../normalize/normalize.js'
import type { Args } from '../call/objects.js'
import type { Site } from '../call/site.js'
import { markerFor, mayBeJoined, type Markers } from '../statements/markers.js'

// The long lists of an object filter, as SQL that binds one value.

/** Whether our SQL for a list keeps the rows that Prisma's does. Ids are what lists mostly hold. */
export function canBecomeSql(field: Field, values: readonly unknown[]): boolean {
  if (field.kind !== 'scalar') return false
  const native = field.native?.name ?? ''
  switch (field.type) {
    case 'Int':
    case 'BigInt':
      return (
        /^$|Int/.test(native) &&
        values.every(
          (it) => Number.isSafeInteger(it) || (field.type === 'BigInt' && typeof it === 'bigint'),
        )
      )
    case 'String':
      // MySQL compares our long lists exactly, and Prisma's by the column's collation.
      return (
        field.provider !== 'mysql' &&
        /^(|Text|VarChar|Uuid)$/.test(native) &&
        values.every(
          (it) => typeof it === 'string' && (native !== 'Uuid' || it === it.toLowerCase()),
        )
      )
    default:
      return false
  }
}

/** True, false and unknown for the same rows as the list, so that it may stand under a NOT. */
export function list(
  markers: Markers,
  site: Site,
  model: Model,
  field: Field,
  given: readonly unknown[],
  isAmong: boolean,
): Args {
  const isBig = field.kind === 'scalar' && field.type === 'BigInt'
  const values = isBig ? given.map((value) => BigInt(value as number)) : given
  const row: Variable = { kind: 'variable', name: 'row' }
  const of: Term = { kind: 'get', of: row, name: field.name }
  const listed = isAmong ? values : [...values, null]
  const body: Term = { kind: 'among', of, values: listed }
  const filter = normalize({ row, body }, model, {
    negated: !isAmong,
    view: STORED,
    sql: undefined,
  })
  const marker = markerFor(markers, mayBeJoined(site), filter, { id: 0, model }, 'collation')
  if (!field.optional) return marker
  const unknownIfNull = { [field.name]: { lt: markers.settings.reference!(model, field.name) } }
  return { OR: [marker, unknownIfNull] }
}
