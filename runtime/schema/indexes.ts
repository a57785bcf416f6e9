import type { Model, RelationField } from '../ir/model.js'
import { type Attribute, type Body, firstArgument } from './syntax.js'

/** The field names of each index that can find any row by equality. */
export function indexesOf({ members, attributes }: Body): readonly (readonly string[])[] {
  return [
    ...members.filter((member) => member.attributes.some(findsRows)).map(({ name }) => [name]),
    ...attributes.filter(findsRows).map((attribute) => firstArgument(attribute, 'fields')),
  ]
}

export function uniqueKeysOf({ members, attributes }: Body): readonly (readonly string[])[] {
  const isUnique = ({ name, args }: Attribute): boolean =>
    /^(id|unique)$/.test(name) && !args.has('where')
  return [
    ...members.filter((member) => member.attributes.some(isUnique)).map(({ name }) => [name]),
    ...attributes.filter(isUnique).map((attribute) => firstArgument(attribute, 'fields')),
  ]
}

function findsRows({ name, args }: Attribute): boolean {
  const method = args.get('type')?.[0] ?? 'BTree'
  // An index with a `where` covers only some rows.
  return /^(id|unique|index)$/.test(name) && /^(BTree|Hash)$/.test(method) && !args.has('where')
}

/** Whether an index starts with these fields, in any order. */
export function hasIndexOn({ indexes }: Model, names: readonly string[]): boolean {
  return indexes.some((index) => names.every((name) => index.slice(0, names.length).includes(name)))
}

/** The fields of a relation's target that need an index for it to be followed, if they have none. */
export function missingIndex(owner: Model, relation: RelationField): readonly string[] | undefined {
  const { link, target } = relation
  // Prisma indexes both columns of a many-to-many table. A view does not show its tables' indexes.
  if (link.kind !== 'keys' || link.holdsForeignKey || target.kind !== 'model') return undefined
  const { provider, relationMode } = owner.schema
  const comesWithForeignKey =
    provider === 'mysql' && relationMode === 'foreignKeys' && owner.kind === 'model'
  return comesWithForeignKey || hasIndexOn(target, link.target) ? undefined : link.target
}
