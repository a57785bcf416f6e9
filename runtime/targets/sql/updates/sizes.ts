// Cheap tests of a row's own columns which show that a value fits, without working it out.

import type { Column, Scalar, Value } from '../../../ir/filter.js'
import { partsOf, type Part } from '../../../ir/filters/parts.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { positiveRange, sizeOfRange, USUAL_INT, type RangeOf } from '../../../schema/ranges.js'
import type { Context } from '../context.js'
import type { Storing } from '../dialects/dialect.js'
import { ALWAYS, bind, join, sql, type Sql } from '../fragment.js'
import { stored } from '../tables/rows.js'
import { isPlain } from '../types/column.js'

export interface QuickStoring extends Storing {
  readonly surelyFits?: Shortcut | undefined
}

interface Shortcut {
  readonly when: Sql
  /** What is then known of numbers. */
  readonly rangeOf?: RangeOf
}

const isOwn = (part: Part): part is Column =>
  part.kind === 'column' && part.row.id === 0 && part.fields.length === 1 && isPlain(part)

/** Tests that a value's `Int` columns are positive and small, if it is then whole and at most `limit`. */
export function isSurelyWithin(
  context: Context,
  value: Scalar,
  limit: number,
): Shortcut | undefined {
  const range = positiveRange(value)
  if (!context.dialect.roundsByRange || !range.isWhole || sizeOfRange(range) > limit)
    return undefined
  const tests = new Map<string, Sql>()
  const parts = new Set<Part>([value])
  for (const part of parts) {
    if (part.kind === 'aggregate' || (part.kind === 'column' && !isOwn(part))) return undefined
    if (part.kind === 'column' && positiveRange(part).isWhole) {
      tests.set(part.fields[0]!.name, sql`${stored(context, part)} BETWEEN 1 AND ${USUAL_INT}`)
    }
    for (const inner of partsOf(part)) parts.add(inner)
  }
  return {
    when: tests.size > 0 ? join([...tests.values()], ' AND ') : ALWAYS,
    rangeOf: positiveRange,
  }
}

/** A text has at most `fixed` characters, and `factor` for each character of each column. */
interface Length {
  readonly fixed: number
  readonly columns: readonly { readonly column: Column; readonly factor: number }[]
}

const atMost = (fixed: number): Length => ({ fixed, columns: [] })

/** Tests that a text has at most so many characters. */
export function isSurelyShort(context: Context, text: Scalar, limit: number): Shortcut | undefined {
  const length = lengthOf(text)
  if (!length) return undefined
  const { fixed, columns } = length
  const declared = ({ column, factor }: Length['columns'][number]): number =>
    factor * (nativeTypeOfColumn(column).limits?.characters ?? Infinity)
  if (columns.reduce((sum, it) => sum + declared(it), fixed) <= limit) return { when: ALWAYS }
  if (fixed >= limit || !columns.every(({ column }) => isOwn(column))) return undefined
  const terms = columns.map(({ column, factor }) => {
    return sql`${factor} * ${context.dialect.characterLength(stored(context, column))}`
  })
  return { when: sql`${join(terms, ' + ')} <= ${bind(limit - fixed)}` }
}

function lengthOf(text: Scalar): Length | undefined {
  if (text.kind === 'value') return atMost(`${text.value}`.length)
  if (text.kind === 'column') {
    return text.type === 'string' && isPlain(text)
      ? { fixed: 0, columns: [{ column: text, factor: 1 }] }
      : undefined
  }
  if (text.kind !== 'computed') return undefined
  const [first, second, third] = text.args
  switch (text.operation) {
    case 'toText':
      return first!.type === 'number' ? atMost(20) : undefined
    case 'isoText':
      return atMost(24)
    case 'concat': {
      const [a, b] = [lengthOf(first!), lengthOf(second!)]
      return a && b && { fixed: a.fixed + b.fixed, columns: [...a.columns, ...b.columns] }
    }
    case 'slice': {
      const [start, end] = [second, third].map((at) => (at as Value | undefined)?.value as number)
      return start! >= 0 && end! >= 0 ? atMost(Math.max(end! - start!, 0)) : lengthOf(first!)
    }
    case 'trim':
    case 'trimStart':
    case 'trimEnd':
    case 'piece':
    case 'after':
      return lengthOf(first!)
    case 'lower':
    case 'upper': {
      // No character becomes more than three.
      const inner = lengthOf(first!)
      const columns = inner?.columns.map((it) => ({ ...it, factor: 3 * it.factor }))
      return inner && { fixed: 3 * inner.fixed, columns: columns! }
    }
    default:
      return undefined
  }
}
