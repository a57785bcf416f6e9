import type { Column } from '../ir/filter.js'
import type { Field, Model, RelationField } from '../ir/model.js'
import type { View } from '../ir/view.js'

/** The model that has the last field of a column. */
export function ownerOf({ fields, row }: Column): Model {
  return (fields.at(-2) as RelationField | undefined)?.target ?? row.model!
}

/** Whether a relation's key may point at no row, because no foreign key holds it or the row is hidden. */
export function canDangle(owner: Model, { target }: RelationField, view?: View): boolean {
  if (target.kind === 'type') return false
  if (view?.hides(target)) return true
  return owner.schema.relationMode === 'prisma' || owner.kind === 'view' || target.kind === 'view'
}

/** Whether a loaded row can have null in a field. A required relation is null where it dangles. */
export function canBeNull(owner: Model, field: Field, view: View | undefined): boolean {
  return (
    field.optional || (field.kind === 'relation' && !field.list && canDangle(owner, field, view))
  )
}

/** A composite type is read and written whole, like a column. */
export function isRelation(
  field: Field | undefined,
): field is RelationField & { readonly link: { readonly kind: 'keys' | 'table' } } {
  return field?.kind === 'relation' && field.link.kind !== 'embedded'
}

export function isJson(field: Field): boolean {
  return field.kind === 'scalar' && field.type === 'Json'
}

export type KeyedRelation = RelationField & { readonly link: { readonly kind: 'keys' } }

export function holdsForeignKey(field: Field | undefined): field is KeyedRelation {
  return field?.kind === 'relation' && field.link.kind === 'keys' && field.link.holdsForeignKey
}

/** The names that Prisma's `_count` has. */
export function countedRelations({ fields }: Model): string[] {
  return [...fields.values()]
    .filter((field) => field.list && isRelation(field))
    .map(({ name }) => name)
}

/** The problem and the hint for any other name. */
export function notCounted(model: Model, name: string): [string, string] {
  const names = countedRelations(model).join(', ')
  return [
    `${model.name} has no to-many relation ${name} for _count to count.`,
    names ? `It has ${names}.` : 'Check the schema, and run prisma generate.',
  ]
}
