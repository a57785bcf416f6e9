import type { Column } from '../../ir/filter.js'
import type { Field, RelationField } from '../../ir/model.js'
import { ownerOf } from '../../schema/relations.js'
import { any, needsIs } from './combine.js'
import { isOperatorName } from './fields.js'
import { presence } from './presence.js'
import { beyond, tagged, type Build, type Part } from './target.js'

/** The field that a column ends in. */
export function fieldOf({ fields }: Column): Field {
  const field = fields[fields.length - 1]!
  if (isOperatorName(field.name)) beyond(`read a field named ${field.name}`)
  return field
}

/** Whether a field or a to-one relation is null, or with `negated` is not. */
export function nullTest(column: Column, negated: boolean): Part {
  const part = presence(ownerOf(column), fieldOf(column), negated, column.view)
  return through(column, part, !negated)
}

/**
 * Turns a `where` of the column's own model into one of its row. `missing` is the answer where a
 * relation on the way is absent. `isNot` would be shorter, but it means one thing in a read and
 * another in a write where its operand is NULL.
 */
export function through({ fields, row, view }: Column, part: Part, missing: boolean): Part {
  for (let index = fields.length - 2; index >= 0; index--) {
    const field = fields[index] as RelationField
    const owner = (fields[index - 1] as RelationField | undefined)?.target ?? row.model!
    if (part === missing) continue
    if (part === true) part = presence(owner, field, true, view)
    else if (part) part = { [field.name]: needsIs(field) ? { is: part } : part }
    if (missing) part = any([presence(owner, field, false, view), part])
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
