import { charge } from '../../../../ir/budget.js'
import type { Value } from '../../../../ir/filter.js'
import { has, without, type Characters } from '../../../../ir/pattern/characters.js'
import { classOf } from '../../../../ir/pattern/class.js'
import { bind, newAlias, share, type Context } from '../../template/context.js'
import { asText, textValue } from '../text/forms.js'
import { isAscii } from '../text/plain.js'
import type { Writer } from '../writer.js'
import { inCodePoints } from './code-points.js'
import { ASCII, asciiCodes, globOf } from './glob.js'
import { oneOf, PCRE, POSTGRESQL } from './syntax.js'

/** Puts text in the place of each character of a class, or with `byRuns` of each run of them. */
export function replacingClass(byRuns: boolean): Writer {
  return (context, { args, sql, isPrintable }) => {
    const [atom, flags, text] = args.slice(1).map((arg) => (arg as Value).value as string)
    const { characters, reading } = classOf(atom!, flags!)!
    charge(reading.cost)
    const one = { kind: 'one', of: characters } as const
    const { of } = (reading.isUnicode ? one : inCodePoints(one, false)) as typeof one
    const codes = isPrintable ? asciiCodes(of).filter((code) => code >= 32 && code < 127) : []
    if (context.dialect === 'sqlite' && codes.length > 0 && codes.length <= MAX_CALLS) {
      return byCalls(context, sql(0), codes, byRuns, sql(3))
    }
    if (context.dialect === 'sqlite')
      return share(context, sql(0), (whole) => {
        const replaced = inSqlite(context, whole, of, byRuns, sql(3))
        const changes = byRuns && changesRuns(context, whole, of, text!)
        return changes ? `CASE WHEN ${changes} THEN ${replaced} ELSE ${whole} END` : replaced
      })
    const isMysql = context.dialect === 'mysql'
    const source = oneOf(isMysql ? PCRE : POSTGRESQL, of) + (byRuns ? (isMysql ? '++' : '+') : '')
    const [pattern, plain] = [source, text!.replaceAll('\\', '\\\\')].map((value) =>
      textValue(context, value),
    )
    const replaced = `regexp_replace(${sql(0)}, ${pattern}, ${plain}${isMysql ? '' : ", 'g'"})`
    return asText(context, replaced)
  }
}

/** Where runs become one character of their class, as in splitting at `\s+`, most texts stay as they are. */
function changesRuns(
  context: Context,
  text: string,
  characters: Characters,
  replacement: string,
): string | undefined {
  const code = replacement.charCodeAt(0)
  if (!/^[ -~]$/.test(replacement) || !has(characters, code)) return undefined
  const codes = asciiCodes(characters)
  if (codes.length > MAX_CALLS) return undefined
  const parts = codes.map((each) => String.fromCharCode(each).repeat(each === code ? 2 : 1))
  const searches = parts.map((part) => `instr(${text}, ${bind(context, part)}) > 0`)
  return [`NOT (${isAscii(context, text)})`, ...searches].join(' OR ')
}

/** As many as `\s` has in ASCII. Each nests one call deeper. */
const MAX_CALLS = 6

/** Calls of `replace` serve a text in which the class finds only its few ASCII characters. */
function inSqlite(
  context: Context,
  text: string,
  characters: Characters,
  byRuns: boolean,
  replacement: string,
): string {
  const codes = asciiCodes(characters)
  const isFew = codes.length > 0 && codes.length <= MAX_CALLS
  const fast = isFew ? byCalls(context, text, codes, byRuns, replacement) : text
  const others = globOf(isFew ? without(characters, ASCII) : characters)
  if (!others) return fast
  const slow = walk(context, text, bind(context, globOf(characters)!), byRuns, replacement)
  // A search for a class is slow, and ASCII holds none of these others.
  const mayHave = isFew ? `NOT (${isAscii(context, text)}) AND ` : ''
  return `CASE WHEN ${mayHave}${text} GLOB ${bind(context, `*${others}*`)} THEN ${slow} ELSE ${fast} END`
}

/** The bytes FE and FF are in no text. Each character becomes both, and FF FE joins two of a run. */
function byCalls(
  context: Context,
  text: string,
  codes: readonly number[],
  byRuns: boolean,
  replacement: string,
): string {
  const marked = codes.reduce(
    (inner, code) => `replace(${inner}, ${bind(context, String.fromCharCode(code))}, x'FEFF')`,
    text,
  )
  return `replace(${byRuns ? `replace(${marked}, x'FFFE', '')` : marked}, x'FEFF', ${replacement})`
}

function walk(
  context: Context,
  text: string,
  glob: string,
  byRuns: boolean,
  replacement: string,
): string {
  const at = newAlias(context)
  const letter = `substr(${text}, ${at}.n, 1)`
  const repeated = byRuns ? `WHEN ${at}.inside THEN '' ` : ''
  const next = `CASE WHEN ${letter} NOT GLOB ${glob} THEN ${letter} ${repeated}ELSE ${replacement} END`
  return (
    `(WITH RECURSIVE ${at}(n, inside, v) AS (SELECT 1, 0, '' UNION ALL SELECT ${at}.n + 1, ` +
    `${letter} GLOB ${glob}, ${at}.v || ${next} FROM ${at} WHERE ${letter} <> '') ` +
    `SELECT ${at}.v FROM ${at} WHERE ${letter} = '')`
  )
}
