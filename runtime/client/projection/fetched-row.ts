import type { Model } from '../../ir/model.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import { isRelation } from '../../schema/relations.js'
import type { RelationReads, RowReads } from './reads.js'
import type { Args } from '../call/objects.js'
import type { Settings } from '../settings.js'

/** The fields of a row that is fetched with no `select`, apart from our computed ones. */
export function defaultFields(settings: Settings, model: Model): string[] {
  const omitted = settings.omitted(model)
  return [...model.fields.keys(), ...Object.keys(settings.resultFields(model))].filter(
    (name) => !isRelation(model.fields.get(name)) && omitted?.[name] !== true,
  )
}

/**
 * Calls a function with a view of a fetched row, in which a relation that was filtered or counted
 * in the database answers as the full list would.
 */
export function callOn(
  settings: Settings,
  fn: AnyFunction,
  rootReads: RowReads,
  rootRow: Args,
): unknown {
  const wholeRows: object[] = []
  const result = fn(view(rootReads, rootRow) as never)
  for (const row of wholeRows) Object.setPrototypeOf(row, Object.prototype)
  return result

  function view(need: RowReads, row: Args): object {
    const { model, relations, whole } = need
    const computed = settings.fieldsOf(model)
    const reader: Args = new Proxy(Object.create(null) as Args, {
      get(cache, name: string, self: never) {
        const use = relations.get(name)
        if (use) return (cache[name] ??= related(model, name, use, row))
        if (name === '_count' && need.counts) {
          const lengthOf = (list: string): number => (reader[list] as unknown[]).length
          return Object.fromEntries([...need.counts].map((list) => [list, lengthOf(list)]))
        }
        if (computed?.[name]) return computed[name](self)
        const field = model.fields.get(name)
        if (field && (isRelation(field) || !(name in row))) throw notFetched(model, name)
        return row[name]
      },
      has: (_, name: string) => model.fields.has(name) || !!computed?.[name] || name in row,
    })
    if (!whole) return reader
    // Relations stay on the prototype, where a spread does not copy them.
    const copy: Args = {}
    for (const name of defaultFields(settings, model)) copy[name] = row[name]
    for (const name of need.copied ?? []) if (relations.has(name)) copy[name] = reader[name]
    wholeRows.push(Object.setPrototypeOf(copy, reader))
    if (whole === 'computed') {
      for (const name in computed) setComputed(copy, name, () => computed[name]?.(copy as never))
    }
    return copy
  }

  function related(
    model: Model,
    name: string,
    { need, counted }: RelationReads,
    row: Args,
  ): unknown {
    const length = counted && ((row._count as Args)[name] as number)
    if (counted === 'filtered') {
      const answers = { length, filter: () => list, some: () => !!length, every: () => !length }
      const list: unknown = partialList(model, name, answers)
      return list
    }
    const value = row[name] as Args[] | Args | null | undefined
    if (value !== undefined && !Array.isArray(value)) return value && view(need, value)
    const items = value?.map((item) => view(need, item)) ?? []
    if (!counted) return items
    const searches = ['filter', 'find', 'some', 'every'] as const
    const answers = Object.fromEntries(searches.map((key) => [key, items[key].bind(items)]))
    return partialList(model, name, { length, ...answers })
  }
}

/** A list that can give only these answers. Any other use of it is an error, not a wrong result. */
function partialList(model: Model, name: string, answers: Args): unknown {
  return new Proxy([], {
    get(_, key: string) {
      if (Object.hasOwn(answers, key)) return answers[key]
      throw notFetched(model, name)
    },
    has() {
      throw notFetched(model, name)
    },
  })
}

/** As with Prisma's own computed fields, an error waits until the field is read. */
export function setComputed(row: Args, name: string, compute: () => unknown): void {
  try {
    row[name] = compute()
  } catch (error) {
    const get = () => {
      throw error
    }
    Object.defineProperty(row, name, { get, enumerable: true, configurable: true })
  }
}

export function notFetched(model: Model, name: string): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `${model.name}.${name} is read, but was not fetched.`,
    'Read it in tagged code, and keep the variables that this code captures unchanged while the query runs.',
  )
}
