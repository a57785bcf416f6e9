import { ExpressionifyError } from '../../../ir/error.js'
import type { Field, ScalarField } from '../../../ir/model.js'
import type { StoredField, Update } from '../../../ir/update.js'
import type { Args } from '../../call/objects.js'
import { encoderFor } from '../tickets.js'

// Prisma is given one dummy assignment in place of all the computed ones. If its column can hold the
// ticket's number, the UPDATE is recognised even where Prisma leaves the filter out of it.

const canCarry = (field: Field): field is ScalarField => !!encoderFor(field)

/** A computed column that can hold a number, or else one that the update leaves alone. */
export function carrierIn({ model, assignments }: Update, data: Args): ScalarField | undefined {
  const fields = [...model.fields.values()]
  const linked = fields.flatMap((field) =>
    field.kind === 'relation' && field.link.kind === 'keys' ? field.link.own : [],
  )
  // Any date may be an `@updatedAt`, which Prisma sets only if it is not given.
  const isSpare = ({ name, type }: ScalarField): boolean =>
    type !== 'DateTime' && !(name in data) && !model.key.includes(name) && !linked.includes(name)
  return (
    assignments.map(({ field }) => field).find(canCarry) ?? fields.filter(canCarry).find(isSpare)
  )
}

/** For a model without a carrier: a column and any value. The marker in the filter must then do. */
export function anyDummy({ model, assignments }: Update): [StoredField, unknown] {
  const { field, origin } = assignments[0]!
  if (model.schema.relationMode !== 'prisma' && !field.list) {
    if (field.kind === 'enum') return [field, [...field.enum.values.keys()][0]]
    if (field.type === 'Boolean') return [field, false]
  }
  throw new ExpressionifyError(
    'unsupported-operation',
    `SQL cannot be placed in this update of ${model.name}, which has no number or text column to spare.`,
    'Set the column to a plain value, and choose the rows with `where`.',
    origin,
  )
}
