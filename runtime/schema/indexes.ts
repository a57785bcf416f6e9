import type { Model, RelationField } from '../ir/model.js'
import { type Attribute, type Body, firstArgument } from './syntax.js'

interface Key {
  readonly names: readonly string[]
  readonly name?: string | undefined
}

/** The keys and indexes of a model. One with a `where` covers only some rows, and is left out. */
export function keysOf(
  { members, attributes }: Body,
  fields: Model['fields'],
): Pick<Model, 'key' | 'keyName' | 'indexes' | 'uniqueKeys'> {
  const declared = (test: (attribute: Attribute) => boolean): Key[] => {
    const passes = (attribute: Attribute): boolean =>
      test(attribute) && !attribute.args.has('where')
    return [
      ...members
        .filter((member) => member.attributes.some(passes))
        .map(({ name }) => ({ names: [name] })),
      ...attributes.filter(passes).map((attribute) => ({
        names: firstArgument(attribute, 'fields'),
        name: attribute.args.get('name')?.[0],
      })),
    ]
  }
  const { names: key = [], name } =
    ['id', 'unique']
      .flatMap((kind) => declared((attribute) => attribute.name === kind))
      .find(({ names }) => names.every((each) => fields.get(each)?.optional === false)) ?? {}
  return {
    key,
    keyName: (key[1] && name) || key.join('_'),
    indexes: declared(findsRows).map(({ names }) => names),
    uniqueKeys: declared((it) => /^(id|unique)$/.test(it.name)).map(({ names }) => names),
  }
}

/** Whether an attribute makes an index that can find any row by equality. */
function findsRows({ name, args }: Attribute): boolean {
  const method = args.get('type')?.[0] ?? 'BTree'
  return /^(id|unique|index)$/.test(name) && /^(BTree|Hash)$/.test(method)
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
