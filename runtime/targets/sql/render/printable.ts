// On printable ASCII, the databases' own text functions agree with JavaScript's. So where methods
// are chained, each column is tested once, and most rows skip the exact form of every step:
//
//     CASE WHEN name NOT GLOB '*[^ -~]*' THEN lower(substr(trim(name), 2)) ELSE … END

import type { Column, Computed, Operation, Scalar } from '../../../ir/filter.js'
import type { Context } from '../context.js'
import { join, sql, type Sql } from '../fragment.js'
import { columnValue } from '../types/column.js'
import { partsOfText } from '../types/text.js'

/** The steps whose result is printable if their input is, and whether their exact form is slow. */
const IS_COSTLY: Partial<Record<Operation, boolean>> = {
  concat: false,
  piece: false,
  after: false,
  replaceAll: false,
  replaceFirst: false,
  replaceStart: false,
  replaceEnd: false,
  lower: true,
  upper: true,
  trim: true,
  trimStart: true,
  trimEnd: true,
  slice: true,
  length: true,
  replaceEach: true,
  replaceRuns: true,
}

/** Whether a value is a step of a chain, as against where the chain's text comes from. */
export const isStep = (value: Scalar): value is Computed =>
  value.kind === 'computed' && value.operation in IS_COSTLY

interface Chain {
  readonly columns: Column[]
  /** Whether a costly step works on the result of another. On a column, each has a quick test of its own. */
  gains: boolean
}

/** Gives nothing if some of the text could be other than printable although the columns are. */
function traceChain(value: Scalar, chain: Chain): Chain | undefined {
  if (value.kind === 'value') return /^[ -~]*$/.test(`${value.value}`) ? chain : undefined
  if (value.kind === 'column') {
    const isOwn = value.type === 'string' && value.fields.length === 1 && !value.path
    return isOwn && chain.columns.push(value) ? chain : undefined
  }
  if (value.kind !== 'computed') return undefined
  const { operation, args } = value
  if (operation === 'isoText') return chain
  if (operation === 'toText') return args[0]!.type === 'enum' ? undefined : chain
  if (!isStep(value)) return undefined
  const sources = operation.startsWith('trim') ? partsOfText(args[0]!) : [args[0]!]
  chain.gains ||= IS_COSTLY[operation]! && sources.some(({ kind }) => kind === 'computed')
  return args.every((arg) => traceChain(arg, chain)) ? chain : undefined
}

/** `exact`, behind the `quick` form for the rows that allow it. */
export function ifPrintable(
  context: Context,
  value: Computed,
  quick: () => Sql,
  exact: () => Sql,
): Sql {
  const isOpen = !context.isUnprintable && isStep(value)
  const chain = isOpen && traceChain(value, { columns: [], gains: false })
  if (!chain || !chain.gains) return exact()
  if (chain.columns.length === 0) return quick()
  if (context.savesNesting) return exact()
  const columns = new Map(chain.columns.map((it) => [`${it.row.id}.${it.fields[0]!.name}`, it]))
  const tests = [...columns.values()].map((it) =>
    context.dialect.isPrintable(columnValue(context, it)),
  )
  context.isUnprintable = true
  const slow = exact()
  context.isUnprintable = false
  return sql`CASE WHEN ${join(tests, ' AND ')} THEN ${quick()} ELSE ${slow} END`
}
