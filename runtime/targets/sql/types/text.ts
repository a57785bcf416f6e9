// Most operations on text have a slow form that is exact for any text. A quick test finds the rows,
// mostly those in ASCII, on which the database's own function agrees with JavaScript.

import type { Scalar } from '../../../ir/filter.js'
import { isCheap, type Context } from '../context.js'
import type { TrimName } from '../dialects/dialect.js'
import { bind, join, sql, type Sql } from '../fragment.js'
import { stored } from '../tables/rows.js'
import { casedText, isAscii } from './casing.js'
import { isPlain } from './column.js'
import { isSmallWhole } from './numbers.js'
import { constantsOf, type Call, type OperationTable, type Writer } from './writer.js'

export const TEXT_OPERATIONS = {
  toText,
  concat: ({ dialect }, { value, render }) => dialect.concat(partsOfText(value).map(render)),
  length: (context, call) => context.dialect.toDouble(length(context, call)),
  lower: casing('lower'),
  upper: casing('upper'),
  trim: trimming('trim'),
  trimStart: trimming('ltrim'),
  trimEnd: trimming('rtrim'),
  slice: (context, call) => slice(context, call, call.arg(0)),
} satisfies OperationTable

/** The texts that are joined to make one, or else that one itself. */
export function partsOfText(text: Scalar): Scalar[] {
  const isJoined = text.kind === 'computed' && text.operation === 'concat'
  return isJoined ? text.args.flatMap(partsOfText) : [text]
}

function toText(context: Context, { args, arg, uncast }: Call): Sql {
  const value = args[0]!
  const { integerToText, toBigInt, toInt64 } = context.dialect
  if (value.type === 'enum' || value.type === 'string') return arg(0)
  if (value.type !== 'number') return integerToText(arg(0))
  if (!isSmallWhole(value)) return integerToText(toBigInt(context, arg(0), false))
  return integerToText(toInt64(isPlain(value) ? stored(context, value) : uncast(value)))
}

function length(context: Context, { arg, isPrintable }: Call): Sql {
  const { characterLength, byteLength, unitLength } = context.dialect
  const text = arg(0)
  if (isPrintable) return characterLength(text)
  const exact = unitLength(context, text)
  if (!isCheap(context, text)) return exact
  return sql`(CASE WHEN ${isAscii(context, text)} THEN ${byteLength(text)} ELSE ${exact} END)`
}

function casing(name: 'lower' | 'upper'): Writer {
  return (context, { arg, isPrintable }) =>
    isPrintable ? sql`${name}(${arg(0)})` : casedText(context, name, arg(0))
}

/** Most texts have visible characters at their ends, which their first and last parts show. */
function trimming(name: TrimName): Writer {
  return (context, { args, arg, render, isPrintable }) => {
    if (isPrintable) return sql`${name}(${arg(0)})`
    const { trim, trimsSlowly, isVisibleAt, concat } = context.dialect
    const parts = partsOfText(args[0]!).map(render)
    const text = parts.length > 1 ? concat(parts) : parts[0]!
    const exact = trim(context, text, name)
    if (!parts.every((part) => isCheap(context, part))) return exact
    // To take plain spaces off first would copy a joined text, which costs more than it saves.
    const stripsSpaces = trimsSlowly && parts.length === 1
    const withoutSpaces = (by: TrimName, it: Sql): Sql => (stripsSpaces ? sql`${by}(${it})` : it)
    const tests: Sql[] = []
    if (name !== 'rtrim') tests.push(isVisibleAt(withoutSpaces('ltrim', parts[0]!), 'first'))
    if (name !== 'ltrim') tests.push(isVisibleAt(withoutSpaces('rtrim', parts.at(-1)!), 'last'))
    return sql`CASE WHEN ${join(tests, ' AND ')} THEN ${withoutSpaces(name, text)} ELSE ${exact} END`
  }
}

/** Slices a text at the positions of a call. */
export function slice(context: Context, call: Call, text: Sql): Sql {
  const { toPosition, greatest, characterLength, hasNoPairs } = context.dialect
  const [start, end = Infinity] = constantsOf<[number, number?]>(call)
  const cut = (items: Sql, perUnit = 1): Sql => {
    const offset = (position: number): Sql => {
      const value = toPosition(bind(Math.max(-(2 ** 30), Math.min(perUnit * position, 2 ** 30))))
      return position < 0 ? sql`${greatest}(${characterLength(items)} + ${value}, 0)` : value
    }
    const head = end === Infinity ? items : sql`substr(${items}, 1, ${offset(end)})`
    return start === 0 ? head : sql`substr(${head}, ${offset(start)} + 1)`
  }
  if (call.isPrintable) return cut(text)
  const exact = context.dialect.slice(context, text, cut)
  if (!isCheap(context, text)) return exact
  return sql`CASE WHEN (${isAscii(context, text)} OR ${hasNoPairs(text)})
    THEN ${cut(text)} ELSE ${exact} END`
}
