import type { Origin } from '../../../ir/error.js'
import { refusal, TRUE } from '../../../ir/filters/logic.js'
import { countedRelations, notCounted } from '../../../schema/relations.js'
import { andThen, just, refuse } from '../../cases/cases.js'
import type { Context } from '../../cases/context.js'
import type { Entity, Evaluation, List } from '../../cases/operand.js'
import { countOf } from '../list/list.js'
import { readField } from './field.js'

/** `row._count`, as `include: { _count: true }` gives it. */
export function countsOf(context: Context, entity: Entity, origin?: Origin): Evaluation {
  const { model } = entity
  const member = (name: string): Evaluation =>
    countedRelations(model).includes(name)
      ? andThen(readField(context, entity, name, origin), (list) => just(countOf(list as List)))
      : refuse(origin, ...notCounted(model, name), 'unknown-field')
  const why = refusal(
    origin,
    'The database cannot use _count as a whole.',
    'Read one count by name.',
  )
  return just({ kind: 'opaque', truthy: TRUE, why, member })
}
