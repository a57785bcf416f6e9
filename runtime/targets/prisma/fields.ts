import type { Model } from '../../ir/model.js'
import type { Where } from './target.js'

/** A field of such a name cannot be used in a `where`. */
export function isOperatorName(name: string): boolean {
  return name === 'AND' || name === 'OR' || name === 'NOT'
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
