import type { Column, Scalar, Value } from '../../../../ir/filter.js'
import { stored } from '../../tables/columns.js'
import type { Context } from '../../template/context.js'
import { isPlain } from '../column.js'
import { isoTextOf } from '../date/parts.js'
import { isSmallWhole } from '../number/bounds.js'
import { toBigInt, toDouble, toInt64 } from '../number/casts.js'
import type { Call, OperationTable, Writer } from '../writer.js'
import { casedText } from './casing.js'
import { asText } from './forms.js'
import { characterLength } from './plain.js'
import { trim } from './trim.js'
import { cut, slice, unitLength } from './units.js'

/** The operations that make or measure text. */
export const TEXT_OPERATIONS = {
  toText,
  concat: (context, { args, render }) =>
    concat(
      context,
      args.flatMap(partsOfText).map((part) => render(part)),
    ),
  length: (context, { sql, isPrintable }) =>
    toDouble(context, (isPrintable ? characterLength : unitLength)(context, sql(0))),
  lower: casing('lower'),
  upper: casing('upper'),
  trim: trimming('trim', true, true),
  trimStart: trimming('ltrim', true, false),
  trimEnd: trimming('rtrim', false, true),
  slice: (context, { args, sql, isPrintable }) => {
    const [start, end = Infinity] = args.slice(1).map((at) => (at as Value).value as number)
    const text = startOfIsoText(context, args[0]!, start!, end) ?? sql(0)
    return (isPrintable ? cut : slice)(context, text, start!, end)
  },
} satisfies OperationTable

function casing(name: 'lower' | 'upper'): Writer {
  return (context, { sql, isPrintable }) =>
    isPrintable ? `${name}(${sql(0)})` : casedText(context, name, sql(0))
}

function trimming(name: string, start: boolean, end: boolean): Writer {
  return (context, { args, sql, render, isPrintable }) => {
    if (isPrintable) return `${name}(${sql(0)})`
    const parts = partsOfText(args[0]!)
    const isJoined =
      parts.length > 1 && parts.every(({ kind }) => kind === 'column' || kind === 'value')
    const ends = isJoined ? ([render(parts[0]!), render(parts.at(-1)!)] as const) : undefined
    return trim(context, sql(0), start, end, ends)
  }
}

/** A slice such as the month of `toISOString()` needs only the first fields to be written. */
function startOfIsoText(
  context: Context,
  text: Scalar,
  start: number,
  end: number,
): string | undefined {
  if (text.kind !== 'computed' || text.operation !== 'isoText' || start < 0 || end < 0)
    return undefined
  return asText(context, isoTextOf(context, text.args[0] as Column, end))
}

function toText(context: Context, { args, sql, uncast }: Call): string {
  const value = args[0]!
  const { dialect } = context
  if (value.type === 'enum' || value.type === 'string') return sql(0)
  let whole: string
  if (value.type !== 'number') whole = sql(0)
  else if (!isSmallWhole(value)) whole = toBigInt(context, sql(0), false)
  else whole = toInt64(context, isPlain(value) ? stored(context, value) : uncast(0))
  return dialect === 'sqlite' ? `CAST(${whole} AS TEXT)` : asText(context, whole)
}

function concat({ dialect }: Context, parts: readonly string[]): string {
  return dialect === 'mysql' ? `CONCAT(${parts.join(', ')})` : `(${parts.join(' || ')})`
}

export function partsOfText(text: Scalar): Scalar[] {
  return text.kind === 'computed' && text.operation === 'concat'
    ? text.args.flatMap(partsOfText)
    : [text]
}
