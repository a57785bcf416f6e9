import { isStorable } from '../../../../schema/storable.js'
import { bind, refuse, share, type Context } from '../../template/context.js'
import { WHITESPACE } from './unicode.js'

/** The first bytes of the UTF-8 characters that take two UTF-16 units. */
const WIDE_LEADS = ['F0', 'F1', 'F2', 'F3', 'F4']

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

export function concat({ dialect }: Context, parts: readonly string[]): string {
  return dialect === 'mysql' ? `CONCAT(${parts.join(', ')})` : `(${parts.join(' || ')})`
}

/** The number of UTF-16 units, as an integer. */
export function unitLength(context: Context, text: string): string {
  switch (context.dialect) {
    case 'postgresql':
      return `length(${onePerUnit(context, text)})`
    case 'sqlite':
      return share(context, text, (value) => `length(${onePerUnit(context, value)})`)
    case 'mysql':
      return `(LENGTH(${utf16(text)}) DIV 2)`
  }
}

export function trim(context: Context, text: string, start: boolean, end: boolean): string {
  if (context.dialect === 'mysql') {
    const run = `[${WHITESPACE}]`
    // The look-behind keeps a long run of inner spaces from taking quadratic time.
    const ends = [start && `\\A${run}++`, end && `(?<!${run})${run}++\\z`].filter(Boolean)
    return `REGEXP_REPLACE(${text}, ${textValue(context, ends.join('|'))}, '')`
  }
  const both = context.dialect === 'sqlite' ? 'trim' : 'btrim'
  const name = start && end ? both : start ? 'ltrim' : 'rtrim'
  return `${name}(${text}, ${textValue(context, WHITESPACE)})`
}

/** Where a cut falls inside a surrogate pair, the half that is left becomes U+FFFD. */
export function slice(context: Context, text: string, start: number, end = Infinity): string {
  switch (context.dialect) {
    case 'postgresql': {
      const units = share(context, onePerUnit(context, text), (all) =>
        cut(context, all, start, end),
      )
      const halves = String.raw`E'^[\\U00010000-\\U0010FFFE]|\\U0010FFFF$'`
      return `replace(regexp_replace(${units}, ${halves}, chr(65533), 'g'), chr(1114111), '')`
    }
    case 'sqlite':
      return share(context, text, (value) =>
        share(context, onePerUnit(context, value), (all) =>
          share(context, cut(context, all, start, end), (units) => {
            const opened = `CASE WHEN unicode(${units}) > 65535 THEN char(65533) || substr(${units}, 2) ELSE ${units} END`
            const closed = `replace(${opened} || x'FF', x'FEFF', char(65533))`
            return `replace(replace(${closed}, x'FE', ''), x'FF', '')`
          }),
        ),
      )
    case 'mysql': {
      const units = `CONVERT(HEX(${cut(context, utf16(text), 2 * start, 2 * end)}) USING utf8mb4)`
      const whole = `REGEXP_REPLACE(${units}, '^D[C-F]..|D[89AB]..$', 'FFFD')`
      return asText(context, `CONVERT(UNHEX(${whole}) USING utf16)`)
    }
  }
}

export function contains(context: Context, text: string, part: string): string {
  const find = context.dialect === 'postgresql' ? 'strpos' : 'instr'
  return `${find}(${bytes(context, text)}, ${bytes(context, part)}) > 0`
}

export function startsWith(context: Context, text: string, part: string): string {
  if (context.dialect === 'postgresql') return `starts_with(${text}, ${part})`
  return `instr(${bytes(context, text)}, ${bytes(context, part)}) = 1`
}

export function endsWith(context: Context, text: string, part: string): string {
  return share(context, bytes(context, part), (end) =>
    context.dialect === 'sqlite'
      ? `substr(${text}, -length(${end}), length(${end})) = ${identity(context, end)}`
      : `right(${bytes(context, text)}, length(${end})) = ${end}`,
  )
}

function bytes(context: Context, text: string): string {
  return context.dialect === 'mysql' ? identity(context, text) : text
}

function utf16(text: string): string {
  return `CAST(CONVERT(${text} USING utf16) AS BINARY)`
}

/** Puts a filler before each character that takes two units: U+10FFFF, or in SQLite a stray byte. */
function onePerUnit({ dialect }: Context, text: string): string {
  return dialect === 'postgresql'
    ? String.raw`regexp_replace(${text}, E'[\\U00010000-\\U0010FFFF]', chr(1114111) || E'\\&', 'g')`
    : WIDE_LEADS.reduce((sql, lead) => `replace(${sql}, x'${lead}', x'FE${lead}')`, text)
}

function cut(context: Context, units: string, start: number, end: number): string {
  const { dialect } = context
  const greatest = dialect === 'sqlite' ? 'max' : 'GREATEST'
  const integer = { postgresql: 'int4', sqlite: 'INTEGER', mysql: 'SIGNED' }[dialect]
  const offset = (position: number): string => {
    const clamped = Math.max(-(2 ** 30), Math.min(position, 2 ** 30))
    const value = `CAST(${bind(context, clamped)} AS ${integer})`
    return position < 0 ? `${greatest}(length(${units}) + ${value}, 0)` : value
  }
  const head = end === Infinity ? units : `substr(${units}, 1, ${offset(end)})`
  return start === 0 ? head : `substr(${head}, ${offset(start)} + 1)`
}
