import type { Link, ReferentialAction } from '../ir/model.js'
import { attributeOf, type Block, bodyOf, invalidSchema, type Member, nameIn } from './syntax.js'

/** How the rows of `owner` are joined to those of `target` through a relation field. */
export function linkOf(owner: Block, field: Member, target: Block): Link {
  if (target.keyword === 'type') return { kind: 'embedded' }
  const held = foreignKeyOf(field)
  if (held) return { kind: 'keys', own: held[0], target: held[1], holdsForeignKey: true }

  const relation = nameIn(field, 'relation')
  const opposite =
    oppositeOf(owner, field, target) ??
    invalidSchema(`has no other side for the relation ${owner.name}.${field.name}`)
  const theirs = foreignKeyOf(opposite)
  if (theirs) return { kind: 'keys', own: theirs[1], target: theirs[0], holdsForeignKey: false }

  // Prisma gives column A to the model that sorts first, or in a self relation to the field.
  const isFirst = owner === target ? field.name < opposite.name : owner.name < target.name
  const [a, b] = isFirst ? [owner, target] : [target, owner]
  return {
    kind: 'table',
    table: `_${relation ?? `${a.name}To${b.name}`}`,
    namespace: nameIn(bodyOf(a), 'schema'),
    own: isFirst ? 'A' : 'B',
    target: isFirst ? 'B' : 'A',
  }
}

export function oppositeOf(owner: Block, field: Member, target: Block): Member | undefined {
  const relation = nameIn(field, 'relation')
  return bodyOf(target).members.find(
    (other) =>
      other !== field && other.type === owner.name && nameIn(other, 'relation') === relation,
  )
}

/** The action that the schema names, or else Prisma's default. */
export function actionOf(field: Member, event: 'onDelete' | 'onUpdate'): ReferentialAction {
  const named = attributeOf(field, 'relation')?.args.get(event)?.[0]
  if (named) return named as ReferentialAction
  return event === 'onUpdate' ? 'Cascade' : field.optional ? 'SetNull' : 'Restrict'
}

function foreignKeyOf(field: Member): [readonly string[], readonly string[]] | undefined {
  const args = attributeOf(field, 'relation')?.args
  const fields = args?.get('fields')
  return fields?.length ? [fields, args?.get('references') ?? []] : undefined
}
