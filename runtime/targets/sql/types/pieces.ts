import type { TestOf } from '../../../ir/filter.js'
import { share, type Context } from '../context.js'
import type { Dialect } from '../dialects/dialect.js'
import { sql, type Sql } from '../fragment.js'
import { constantsOf, type Call, type OperationTable, type Writer } from './writer.js'

/** The operations that look for plain text, to cut there or to put other text in its place. */
export const PIECE_OPERATIONS = {
  piece: (context, call) =>
    context.dialect.piece(context, call.arg(0), ...constantsOf<[string, number]>(call)),
  occurrences,
  replaceAll: (_, { arg }) => sql`replace(${arg(0)}, ${arg(1)}, ${arg(2)})`,
  after: editing(({ dialect: { position, characterLength } }, text, part) => {
    const found = sql`NULLIF(${position(text, part)}, 0)`
    return sql`COALESCE(substr(${text}, ${found} + ${characterLength(part)}), '')`
  }),
  replaceFirst: editing(({ dialect }, text, part, { arg }) => {
    const [at, length] = [dialect.position(text, part), dialect.characterLength(part)]
    if (dialect.overwrite) return dialect.overwrite(text, at, length, arg(2))
    const parts = [
      sql`substr(${text}, 1, ${at} - 1)`,
      arg(2),
      sql`substr(${text}, ${at} + ${length})`,
    ]
    return joinedIf(dialect, sql`${at} > 0`, parts, text)
  }),
  replaceStart: editing((context, text, part, { arg }) => {
    const rest = sql`substr(${text}, ${context.dialect.characterLength(part)} + 1)`
    return joinedIf(context.dialect, holds(context, 'startsWith', text, part), [arg(2), rest], text)
  }),
  replaceEnd: editing((context, text, part, { arg }) => {
    const { characterLength } = context.dialect
    const rest = sql`substr(${text}, 1, ${characterLength(text)} - ${characterLength(part)})`
    return joinedIf(context.dialect, holds(context, 'endsWith', text, part), [rest, arg(2)], text)
  }),
} satisfies OperationTable

/** Whether one text is found in another, letter for letter. */
export function holds(
  context: Context,
  where: TestOf<'text'>['operator'],
  text: Sql,
  part: Sql,
): Sql {
  const { asBytes, position, startsWith, endsWith } = context.dialect
  if (where === 'contains') return sql`${position(asBytes(text), asBytes(part))} > 0`
  if (where === 'startsWith') return startsWith(asBytes(text), asBytes(part))
  return share(context, asBytes(part), (end) => endsWith(asBytes(text), end))
}

/** For an operation that repeats its text. `part` is what it looks for. */
function editing(edit: (context: Context, text: Sql, part: Sql, call: Call) => Sql): Writer {
  return (context, call) =>
    context.dialect.asText(
      share(context, call.arg(0), (text) => edit(context, text, call.arg(1), call)),
    )
}

const joinedIf = (dialect: Dialect, test: Sql, parts: readonly Sql[], otherwise: Sql): Sql =>
  sql`CASE WHEN ${test} THEN ${dialect.concat(parts)} ELSE ${otherwise} END`

function occurrences(context: Context, { args, arg }: Call): Sql {
  const { countSeparators, byteLength, toDouble } = context.dialect
  // Splitting costs more than measuring twice, but less than working a text out twice.
  if (countSeparators && args[0]!.kind === 'computed') {
    return toDouble(countSeparators(arg(0), arg(1)))
  }
  return share(context, arg(0), (text) => {
    const left = byteLength(sql`replace(${text}, ${arg(1)}, '')`)
    return toDouble(sql`((${byteLength(text)} - ${left}) / ${byteLength(arg(1))})`)
  })
}
