import { isStorable } from '../../../../schema/storable.js'
import { bind, refuse, type Context } from '../../template/context.js'

/** Text in a collation that all functions accept, and in which they match nothing but itself. */
export function asText({ dialect }: Context, sql: string): string {
  switch (dialect) {
    case 'postgresql':
      return `(${sql}::text COLLATE "C")`
    case 'sqlite':
      return sql
    case 'mysql':
      return `(CONVERT(${sql} USING utf8mb4) COLLATE utf8mb4_bin)`
  }
}

export function bindText(context: Context, text: string): string {
  if (!isStorable(context.dialect, text)) {
    refuse(
      context,
      `The database cannot take the text ${JSON.stringify(text.slice(0, 40))}: it holds a NUL or half of a surrogate pair.`,
      'Remove that character before the query. For half a pair, toWellFormed() does so.',
    )
  }
  return bind(context, text)
}

export function textValue(context: Context, text: string): string {
  const value = bindText(context, text)
  if (context.dialect === 'sqlite') return value
  return context.dialect === 'mysql' ? `CONVERT(${value} USING utf8mb4)` : `${value}::text`
}

/** A form of the text that is equal only for equal strings. */
export function identity({ dialect }: Context, text: string): string {
  if (dialect === 'postgresql') return text
  return dialect === 'mysql' ? `CAST(${text} AS BINARY)` : `${text} COLLATE BINARY`
}

/** A form of the text that sorts by UTF-16 units, in which U+E000 to U+FFFF come after all pairs. */
export function unitOrder(context: Context, text: string): string {
  switch (context.dialect) {
    case 'postgresql': {
      const lowered = String.raw`replace(${text}, chr(1114111), chr(1114111) || chr(1))`
      return String.raw`regexp_replace(${lowered}, E'[\\uE000-\\uFFFF]', chr(1114111) || E'\\&', 'g')`
    }
    case 'sqlite':
      return `replace(replace(${text}, x'EE', x'F5'), x'EF', x'F6')`
    case 'mysql':
      return utf16(text)
  }
}

export function utf16(text: string): string {
  return `CAST(CONVERT(${text} USING utf16) AS BINARY)`
}
