import type { Field, Model, RelationField } from '../../ir/model.js'
import type { View } from '../../ir/view.js'
import { canBeNull, canDangle } from '../../schema/relations.js'
import { all, any, needsIs } from './combine.js'
import { DIALECTS, type Dialect } from './dialect.js'
import { constantWhere, isOperatorName } from './fields.js'
import type { Part } from './target.js'

/** Whether a scalar field or a composite type is null. */
export function isNull(field: Field, dialect: Dialect): Part {
  if (!field.optional) return false
  const where = { [field.name]: null }
  return dialect.family === 'mongodb' ? { OR: [where, { [field.name]: { isSet: false } }] } : where
}

export function isPresent({ name, optional }: Field): Part {
  return !optional || { [name]: { not: null } }
}

/**
 * Whether a field has a value, or with `wanted` false has none. Prisma's `relation: null` asks
 * something else for many keys, so it is used only where it is right.
 */
export function presence(
  owner: Model,
  field: Field,
  wanted: boolean,
  view: View | undefined,
): Part {
  const dialect = DIALECTS[owner.schema.provider]
  if (field.kind !== 'relation') return wanted ? isPresent(field) : isNull(field, dialect)
  // A composite type, like a scalar, may also be left out of its document.
  if (field.target.kind === 'type' && !wanted) return isNull(field, dialect)
  if (!canBeNull(owner, field, view)) return wanted
  const { name, link, target } = field
  if (isNullExact(owner, field, view)) return { [name]: wanted ? { isNot: null } : null }

  const isEnforced = link.kind === 'keys' && link.holdsForeignKey && !canDangle(owner, field, view)
  const key = isEnforced ? link.own.map((column) => owner.fields.get(column)) : undefined
  if (key?.every(canFilter)) {
    // A foreign key points at a row unless one of its columns is null.
    const optional = key.filter((column) => column.optional)
    const tests = optional.map((column) => ({ [column.name]: wanted ? { not: null } : null }))
    return wanted ? all(tests) : any(tests)
  }

  // Given any filter of the related row, Prisma looks for that row.
  const anyRow = constantWhere(target, true)
  if (!wanted) return { [name]: { isNot: anyRow } }
  return { [name]: needsIs(field) ? { is: anyRow } : anyRow }
}

/** Whether `relation: null` holds for exactly the rows that have no related row. */
function isNullExact(owner: Model, field: RelationField, view: View | undefined): boolean {
  const { link, optional } = field
  if (!optional) return false
  if (link.kind !== 'keys' || owner.schema.provider === 'mongodb') return true
  // Here Prisma looks at no other table, and asks whether all of the key's columns are null.
  if (link.holdsForeignKey) return link.own.length === 1 && !canDangle(owner, field, view)
  // In a write it asks for `key NOT IN (…)`, which does not hold for a null key.
  return link.own.every((column) => owner.fields.get(column)?.optional === false)
}

function canFilter(field: Field | undefined): field is Field {
  return !!field && !isOperatorName(field.name)
}
