import type { Value } from '../../../../ir/filter.js'
import { bind, share, type Context } from '../../template/context.js'
import { toDouble } from '../number/casts.js'
import type { Call, OperationTable } from '../writer.js'
import { asText } from './forms.js'
import { SEARCHES } from './search.js'

/** The operations that look for plain text, to cut there or to put other text in its place. */
export const PIECE_OPERATIONS = {
  piece,
  after: (context, { sql }) => after(context, sql(0), sql(1)),
  occurrences,
  replaceAll: (_, { sql }) => `replace(${sql(0)}, ${sql(1)}, ${sql(2)})`,
  replaceFirst,
  replaceStart: (context, { sql }) =>
    replacingIf(context, sql(0), 'startsWith', sql(1), (text) => [
      sql(2),
      `substr(${text}, ${lengthOf(context, sql(1))} + 1)`,
    ]),
  replaceEnd: (context, { sql }) =>
    replacingIf(context, sql(0), 'endsWith', sql(1), (text) => [
      `substr(${text}, 1, ${lengthOf(context, text)} - ${lengthOf(context, sql(1))})`,
      sql(2),
    ]),
} satisfies OperationTable

/** In characters, as `substr` counts. */
function lengthOf({ dialect }: Context, text: string): string {
  return `${dialect === 'sqlite' ? 'length' : 'char_length'}(${text})`
}

function positionOf({ dialect }: Context, text: string, part: string): string {
  return `${dialect === 'postgresql' ? 'strpos' : 'instr'}(${text}, ${part})`
}

function joined({ dialect }: Context, parts: readonly string[]): string {
  return dialect === 'mysql' ? `CONCAT(${parts.join(', ')})` : parts.join(' || ')
}

function occurrences(context: Context, { args, sql }: Call): string {
  const isPostgresql = context.dialect === 'postgresql'
  // Splitting costs more than measuring twice, but less than working a text out twice.
  if (isPostgresql && args[0]!.kind === 'computed') {
    return toDouble(context, `GREATEST(cardinality(string_to_array(${sql(0)}, ${sql(1)})) - 1, 0)`)
  }
  return share(context, sql(0), (text) => {
    const size = isPostgresql ? 'octet_length' : 'length'
    const removed = `${size}(${text}) - ${size}(replace(${text}, ${sql(1)}, ''))`
    return toDouble(context, `((${removed}) / ${size}(${sql(1)}))`)
  })
}

function after(context: Context, whole: string, separator: string): string {
  const rest = share(context, whole, (text) => {
    const found = `NULLIF(${positionOf(context, text, separator)}, 0)`
    return `COALESCE(substr(${text}, ${found} + ${lengthOf(context, separator)}), '')`
  })
  return asText(context, rest)
}

function piece(context: Context, { args, sql }: Call): string {
  const [separator, index] = args.slice(1).map((arg) => (arg as Value).value) as [string, number]
  const count = index < 0 ? index : index + 1
  switch (context.dialect) {
    case 'postgresql':
      return `split_part(${sql(0)}, ${sql(1)}, ${bind(context, count)}::int4)`
    case 'mysql': {
      const upTo = `SUBSTRING_INDEX(${sql(0)}, ${sql(1)}, ${bind(context, count)})`
      return Math.abs(count) === 1
        ? upTo
        : `SUBSTRING_INDEX(${upTo}, ${sql(1)}, ${-Math.sign(count)})`
    }
    case 'sqlite':
      return share(context, sql(0), (text) => sqlitePiece(context, text, sql(1), separator, index))
  }
}

function sqlitePiece(
  context: Context,
  text: string,
  bound: string,
  separator: string,
  index: number,
): string {
  if ((index === 0 || index === 1) && separator.length === 1) {
    const rest = index === 0 ? text : `substr(${text}, instr(${text}, ${bound}) + 1)`
    return `substr(${rest}, 1, instr(${rest} || ${bound}, ${bound}) - 1)`
  }
  if (index === -1 && separator.length === 1) {
    // Trimming every other character stops at the last separator.
    return `substr(${text}, length(rtrim(${text}, replace(${text}, ${bound}, ''))) + 1)`
  }
  // The byte FF is in no text, and JSON does not escape it.
  const items = `replace(json_quote(replace(${text}, ${bound}, x'FF')), x'FF', '","')`
  return `json_extract('[' || ${items} || ']', ${bind(context, `$[${index < 0 ? '#' : ''}${index}]`)})`
}

function replaceFirst(context: Context, { sql }: Call): string {
  const replaced = share(context, sql(0), (text) => {
    const [position, length] = [positionOf(context, text, sql(1)), lengthOf(context, sql(1))]
    if (context.dialect === 'mysql') return `INSERT(${text}, ${position}, ${length}, ${sql(2)})`
    const parts = [
      `substr(${text}, 1, ${position} - 1)`,
      sql(2),
      `substr(${text}, ${position} + ${length})`,
    ]
    return `CASE WHEN ${position} > 0 THEN ${joined(context, parts)} ELSE ${text} END`
  })
  return asText(context, replaced)
}

function replacingIf(
  context: Context,
  whole: string,
  test: keyof typeof SEARCHES,
  part: string,
  partsOf: (text: string) => string[],
): string {
  const replaced = share(context, whole, (text) => {
    const found = SEARCHES[test](context, text, part)
    return `CASE WHEN ${found} THEN ${joined(context, partsOf(text))} ELSE ${text} END`
  })
  return asText(context, replaced)
}
