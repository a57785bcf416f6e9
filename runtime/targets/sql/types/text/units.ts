import { bind, share, type Context } from '../../template/context.js'
import { asText, utf16 } from './forms.js'
import { byteLength, characterLength, hasNoPairs, isAscii, isCheap } from './plain.js'

/** The first bytes of the UTF-8 characters that take two UTF-16 units. */
const WIDE_LEADS = ['F0', 'F1', 'F2', 'F3', 'F4']

/** The number of UTF-16 units, as an integer. */
export function unitLength(context: Context, text: string): string {
  const exact = countUnits(context, text)
  if (!isCheap(context, text)) return exact
  return `(CASE WHEN ${isAscii(context, text)} THEN ${byteLength(context, text)} ELSE ${exact} END)`
}

function countUnits(context: Context, text: string): string {
  switch (context.dialect) {
    case 'postgresql':
      return `length(${onePerUnit(context, text)})`
    case 'sqlite':
      return share(context, text, (value) => `length(${onePerUnit(context, value)})`)
    case 'mysql':
      return `(LENGTH(${utf16(text)}) DIV 2)`
  }
}

/** Where a cut falls inside a surrogate pair, the half that is left becomes U+FFFD. */
export function slice(context: Context, text: string, start: number, end = Infinity): string {
  const exact = sliceUnits(context, text, start, end)
  if (!isCheap(context, text)) return exact
  return `CASE WHEN ${hasNoPairs(context, text)} THEN ${cut(context, text, start, end)} ELSE ${exact} END`
}

function sliceUnits(context: Context, text: string, start: number, end: number): string {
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

/** Puts a filler before each character that takes two units: U+10FFFF, or in SQLite a stray byte. */
function onePerUnit({ dialect }: Context, text: string): string {
  return dialect === 'postgresql'
    ? String.raw`regexp_replace(${text}, E'[\\U00010000-\\U0010FFFF]', chr(1114111) || E'\\&', 'g')`
    : WIDE_LEADS.reduce((sql, lead) => `replace(${sql}, x'${lead}', x'FE${lead}')`, text)
}

/** A slice of a text in which each character is one unit. */
export function cut(context: Context, units: string, start: number, end: number): string {
  const { dialect } = context
  const greatest = dialect === 'sqlite' ? 'max' : 'GREATEST'
  const integer = { postgresql: 'int4', sqlite: 'INTEGER', mysql: 'SIGNED' }[dialect]
  const offset = (position: number): string => {
    const clamped = Math.max(-(2 ** 30), Math.min(position, 2 ** 30))
    const value = `CAST(${bind(context, clamped)} AS ${integer})`
    return position < 0 ? `${greatest}(${characterLength(context, units)} + ${value}, 0)` : value
  }
  const head = end === Infinity ? units : `substr(${units}, 1, ${offset(end)})`
  return start === 0 ? head : `substr(${head}, ${offset(start)} + 1)`
}
