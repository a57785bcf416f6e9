import type { Scalar, Value } from '../../../../ir/filter.js'
import { stored } from '../../tables/columns.js'
import type { Context } from '../../template/context.js'
import { isPlain } from '../column.js'
import { isSmallWhole } from '../number/bounds.js'
import { toBigInt, toDouble } from '../number/casts.js'
import type { Call, OperationTable } from '../writer.js'
import { casedText } from './casing.js'
import { asText } from './forms.js'
import { trim } from './trim.js'
import { slice, unitLength } from './units.js'

/** The operations that make or measure text. */
export const TEXT_OPERATIONS = {
  toText,
  concat: (context, { args, render }) =>
    concat(
      context,
      args.flatMap(partsOfText).map((part) => render(part)),
    ),
  length: (context, { sql }) => toDouble(context, unitLength(context, sql(0))),
  lower: (context, { sql }) => casedText(context, 'lower', sql(0)),
  upper: (context, { sql }) => casedText(context, 'upper', sql(0)),
  trim: (context, { sql }) => trim(context, sql(0), true, true),
  trimStart: (context, { sql }) => trim(context, sql(0), true, false),
  trimEnd: (context, { sql }) => trim(context, sql(0), false, true),
  slice: (context, { args, sql }) => {
    const [start, end] = args.slice(1).map((position) => (position as Value).value as number)
    return slice(context, sql(0), start!, end)
  },
} satisfies OperationTable

function toText(context: Context, { args, sql }: Call): string {
  const value = args[0]!
  if (value.type === 'enum' || value.type === 'string') return sql(0)
  const whole =
    value.type !== 'number'
      ? sql(0)
      : isPlain(value) && isSmallWhole(value)
        ? integerIn(context, stored(context, value))
        : toBigInt(context, sql(0), isSmallWhole(value))
  return context.dialect === 'sqlite' ? `CAST(${whole} AS TEXT)` : asText(context, whole)
}

/** MySQL would write a column with the zeros that its type puts in front. */
const integerIn = ({ dialect }: Context, column: string): string =>
  dialect === 'mysql' ? `CAST(${column} AS SIGNED)` : column

function concat({ dialect }: Context, parts: readonly string[]): string {
  return dialect === 'mysql' ? `CONCAT(${parts.join(', ')})` : `(${parts.join(' || ')})`
}

function partsOfText(text: Scalar): Scalar[] {
  return text.kind === 'computed' && text.operation === 'concat'
    ? text.args.flatMap(partsOfText)
    : [text]
}
