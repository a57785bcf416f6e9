import { expand } from '../../expand/expand.js'
import { print, printValue } from '../../ir/conditions/print.js'
import { normalize } from '../../normalize/normalize.js'
import type { Model } from '../../ir/model.js'
import { toPrismaWhere } from '../../targets/prisma/where.js'
import type { Remark, Target, Where } from '../../targets/prisma/target.js'
import { attachmentOf, type AnyFunction } from '../../ir/attachment.js'
import type { Tree } from '../../ir/tree.js'
import { referenceOf } from '../private/config.js'
import { indexNotes, notesOn } from './notes.js'
import { sourceOf } from './source.js'
import { type AnyDelegate, type WhereOptions } from './to-where.js'
import type { Predicate, Row } from '../types/row.js'

/** What becomes of a predicate. `console.log` and `String` lay it out for reading. */
export interface Explanation {
  /** The function's text. For a combined or stored predicate, which has none, the condition. */
  readonly source: string
  /** Absent for a combined or stored predicate. */
  readonly tree: Tree | undefined
  /** With helpers inlined and row-free parts run. */
  readonly condition: string
  /** For reading. A part that runs as SQL is shown as `{ $sql, values }`. */
  readonly where: Record<string, unknown>
  /** Where a collation has a say, which parts run as SQL, which index is missing, and which rules are added. */
  readonly notes: readonly string[]
  toString(): string
}

/**
 * Shows what a query makes of a predicate, and sends nothing. It throws what the query would.
 *
 * @example
 * console.log(explain(db.user, isOver18))
 */
export function explain<Delegate extends AnyDelegate>(
  model: Delegate,
  predicate: Predicate<Row<Delegate>>,
  options?: WhereOptions,
): Explanation
export function explain<Subject = Record<string, unknown>>(
  model: Model,
  predicate: Predicate<Subject>,
  options?: WhereOptions,
): Explanation
export function explain(
  model: unknown,
  predicate: AnyFunction,
  options?: WhereOptions,
): Explanation {
  const settings = sourceOf(model, 'explain', options)
  const expanded = expand(predicate)
  const { embedder } = settings
  const embed: Target['embed'] =
    embedder &&
    ((...part) => {
      const { sql, values } = embedder.show(...part)
      return { $sql: sql, values }
    })
  const remarks: Remark[] = []
  const filter = normalize(expanded, settings.model, settings)
  const isTrue = filter.kind === 'constant' && filter.value
  const own = isTrue
    ? {}
    : toPrismaWhere(filter, { ...settings, remarks, embed, groupForSql: embedder?.group })
  const notes = [...new Set(remarks.flatMap((remark) => notesOn(remark, settings.text)))]
  const where = settings.enforcer?.explain(settings.model, own, embed, notes) ?? own
  notes.push(...indexNotes(filter))
  const tree = attachmentOf(predicate)?.tree
  const condition = print(expanded)
  const source = tree?.source ?? condition

  const toString = (): string =>
    [
      [tree ? `Source (${tree.file}:${tree.line})` : 'Source', source],
      ['Condition', condition],
      ['Where', layOut(where)],
      ['Notes', notes.join('\n')],
    ]
      .flatMap(([title, text]) => (text ? `${title}\n${indent(text)}` : []))
      .join('\n')
  return Object.defineProperties(
    { source, tree, condition, where, notes },
    {
      toString: { value: toString },
      [Symbol.for('nodejs.util.inspect.custom')]: { value: toString },
    },
  )
}

function indent(text: string): string {
  return text.replace(/^/gm, '  ')
}

/** A `where` as one would write it, on one line wherever that fits. */
function layOut(value: unknown): string {
  if (typeof value !== 'object' || !value || value instanceof Date) return printValue(value)
  const object = value as Where
  const inner = object.$type ? (object.value as Where) : object
  if (object.$type === 'Enum') return `Prisma.${inner}`
  if (object.$type === 'FieldRef') return `${inner._container}.fields.${inner._ref}`
  if (object.$type) return String(inner)
  const reference = referenceOf(value)
  if (reference) return `${reference.model}.fields.${reference.field}`

  const isList = Array.isArray(value)
  const entries = Object.entries(object)
  const items = entries.slice(0, 50).map(([key, item]) => (isList ? '' : `${key}: `) + layOut(item))
  if (entries.length > 50) items.push(`… ${entries.length - 50} more`)
  const line = items.join(', ')
  const fits = line.length <= 76 && !line.includes('\n')
  const body = !fits ? `\n${indent(items.join(',\n'))}\n` : line && !isList ? ` ${line} ` : line
  return isList ? `[${body}]` : `{${body}}`
}
