import type { Column } from '../../ir/filter.js'
import type { Field, Model, RelationField } from '../../ir/model.js'
import { any, needsIs } from './combine.js'
import { spend } from './limits.js'
import { beyond, tagged, type Build, type Part, type Where } from './target.js'

/** The field that a column ends in. */
export function fieldOf({ fields }: Column): Field {
  const field = fields[fields.length - 1]!
  if (isOperatorName(field.name)) beyond(`read a field named ${field.name}`)
  return field
}

export function isOperatorName(name: string): boolean {
  return name === 'AND' || name === 'OR' || name === 'NOT'
}

/** The model that has `fieldOf(column)`. */
export function ownerOf({ fields, row }: Column): Model {
  return (fields.at(-2) as RelationField | undefined)?.target ?? row.model!
}

export function isNull(field: Field, build: Build): Part {
  if (!field.optional) return false
  const where = { [field.name]: null }
  return build.dialect.family === 'mongodb' && !isLink(field)
    ? { OR: [where, { [field.name]: { isSet: false } }] }
    : where
}

function isLink(field: Field): boolean {
  return field.kind === 'relation' && field.link.kind !== 'embedded'
}

export function isPresent({ name, kind, optional }: Field): Part {
  return !optional || { [name]: kind === 'relation' ? { isNot: null } : { not: null } }
}

/** Whether a field or a to-one relation is null, or with `negated` is not. */
export function nullTest(column: Column, negated: boolean, build: Build): Part {
  const field = fieldOf(column)
  return through(column, negated ? isPresent(field) : isNull(field, build), !negated, build)
}

/**
 * Turns a `where` of the column's own model into one of its row. `missing` is the answer where a
 * relation on the way is absent. `isNot` would be shorter, but it means one thing in a read and
 * another in a write where its operand is NULL.
 */
export function through({ fields }: Column, part: Part, missing: boolean, build: Build): Part {
  for (let index = fields.length - 2; index >= 0; index--) {
    const field = fields[index] as RelationField
    spend(build, 1)
    if (part === missing) continue
    if (part === true) part = isPresent(field)
    else if (part) part = { [field.name]: needsIs(field) ? { is: part } : part }
    if (missing) part = any([isNull(field, build), part])
  }
  return part
}

/** A reference to `other`, for use in a filter of `column`. */
export function referenceTo(other: Column, column: Column, build: Build): unknown {
  const { fields } = column
  if (
    other.path ||
    other.row.id !== column.row.id ||
    other.fields.length !== fields.length ||
    fields.some((field, index) => index < fields.length - 1 && field !== other.fields[index])
  ) {
    beyond('compare values of different rows')
  }
  const model = ownerOf(other)
  const { name } = fieldOf(other)
  if (model.kind === 'type') beyond('compare two fields of a composite type')
  return (
    build.target.reference?.(model, name) ??
    tagged('FieldRef', { _ref: name, _container: model.name })
  )
}

/** Holds for every row or for none. Prisma drops `{}` and `OR: []` where they are nested. */
export function constantWhere(model: Model, value: boolean): Where {
  const fields = [...model.key.map((name) => model.fields.get(name)!), ...model.fields.values()]
  const field = fields.find(
    (it) => !it.list && (it.kind === 'scalar' ? !/Json|Bool/.test(it.type) : it.kind === 'enum'),
  )
  if (field) return { [field.name]: value ? { notIn: [] } : { in: [] } }
  // Only Boolean and Json fields are left, and they have no `in`.
  const { name } = fields.find((it) => it.kind === 'scalar' && !it.optional) ?? fields[0]!
  return { [value ? 'OR' : 'AND']: [{ [name]: { equals: true } }, { [name]: { not: true } }] }
}
