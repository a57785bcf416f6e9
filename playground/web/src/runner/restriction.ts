import { restrict } from '../../../../runtime/entries/index.js'
import type { Model } from '../../../../runtime/ir/model.js'
import { delegateName, type Row } from '../models.js'
import type { Test } from './evaluate.js'
import { UsageError } from './failure.js'

/** One call of `restrict` in the visitor's code. */
export interface Restriction {
  readonly extension: unknown
  readonly rules: Record<string, { read?: Test } | undefined>
}

const restrictions = new WeakMap<object, Restriction>()

/** `restrict`, which also keeps the rules for the comparison in memory. */
export function notingRestrict(...args: Parameters<typeof restrict>): unknown {
  const extension = restrict(...args)
  restrictions.set(extension, { extension, rules: args[0] as Restriction['rules'] })
  return extension
}

export function restrictionOf(extension: unknown): Restriction {
  const found = restrictions.get(extension as object)
  if (found) return found
  const hint = 'Write db.$extends(restrict({ post: { read: (p) => p.published } })).'
  throw new UsageError(
    'In the playground, $extends takes only expressionify() and restrict().',
    hint,
  )
}

/** What `where` says of a row once every hidden row is taken away. The rules see the true data. */
export function onVisibleRows(all: readonly Restriction[], model: Model, where: Test): Test {
  if (all.length === 0) return where
  const isVisible = ({ name }: Model, row: Row): boolean => {
    const keys = [name, delegateName(name), '$allModels']
    try {
      return all.every(({ rules }) =>
        keys.every((key) => !rules[key]?.read || rules[key].read(row)),
      )
    } catch {
      return false
    }
  }
  // One view for each row, so that `===` still tells rows apart.
  const views = new WeakMap<Row, Row>()
  function viewOf({ fields }: Model, row: Row): Row {
    const get = (_: Row, key: string): unknown => {
      const field = fields.get(key)
      if (field?.kind !== 'relation') return row[key]
      const related = [row[key] ?? []].flat() as Row[]
      const visible = related.filter((it) => isVisible(field.target, it))
      const seen = visible.map((it) => viewOf(field.target, it))
      return field.list ? seen : (seen[0] ?? null)
    }
    if (!views.has(row)) views.set(row, new Proxy(row, { get }))
    return views.get(row)!
  }
  return (row) => isVisible(model, row) && where(viewOf(model, row))
}
