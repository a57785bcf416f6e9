import { textValue } from '../../context.js'
import { bind, join, sql, subquery } from '../../fragment.js'
import { wordEdgePatterns, WHITESPACE } from '../../unicode.js'
import { hasVisibleCode } from '../common.js'
import type { Texts, Wrap } from '../dialect.js'

const utf8: Wrap = (x) => sql`CONVERT(${x} USING utf8mb4)`
const asText: Wrap = (x) => sql`(${utf8(x)} COLLATE utf8mb4_bin)`
const asBytes: Wrap = (x) => sql`CAST(${x} AS BINARY)`
const utf16: Wrap = (x) => asBytes(sql`CONVERT(${x} USING utf16)`)
const ofUtf16: Wrap = (x) => asText(sql`CONVERT(${x} USING utf16)`)

export const TEXTS: Texts = {
  typedText: utf8,
  asText,
  integerToText: asText,
  identity: asBytes,
  asBytes,
  unitOrder: utf16,
  ofUnitOrder: ofUtf16,
  inDefaultCollation: utf8,
  // As bytes it would be too long for a temporary table in memory. Each server has a name of its
  // own for the binary collation in which trailing spaces count.
  groupKey: (x) =>
    sql`(${utf8(x)} /*M! COLLATE utf8mb4_nopad_bin */ /*!80017 COLLATE utf8mb4_0900_bin */)`,
  ofGroupKey: asText,
  asResult: utf8,
  trailingSpaces: (x) => sql`LENGTH(${x}) - LENGTH(RTRIM(${x}))`,
  listsLoseCollation: true,
  like: 'narrows',
  concat: (parts) => sql`CONCAT(${join(parts)})`,
  characterLength: (x) => sql`char_length(${x})`,
  byteLength: (x) => sql`octet_length(${x})`,
  unitLength: (_, x) => sql`(LENGTH(${utf16(x)}) DIV 2)`,
  position: (text, part) => sql`instr(${text}, ${part})`,
  toPosition: (x) => sql`CAST(${x} AS SIGNED)`,
  lastCharacters: (text, count) => sql`right(${text}, ${bind(count)})`,
  startsWith: (text, part) => sql`instr(${text}, ${part}) = 1`,
  endsWith: (text, part) => sql`right(${text}, length(${part})) = ${part}`,
  slice(_, text, cut) {
    const units = utf8(sql`HEX(${cut(utf16(text), 2)})`)
    return ofUtf16(sql`UNHEX(REGEXP_REPLACE(${units}, '^D[C-F]..|D[89AB]..$', 'FFFD'))`)
  },
  piece(context, text, separator, index) {
    const [bound, count] = [textValue(context, separator), index < 0 ? index : index + 1]
    const upTo = sql`SUBSTRING_INDEX(${text}, ${bound}, ${bind(count)})`
    if (Math.abs(count) === 1) return upTo
    return sql`SUBSTRING_INDEX(${upTo}, ${bound}, ${-Math.sign(count)})`
  },
  overwrite: (text, position, length, part) =>
    sql`INSERT(${text}, ${position}, ${length}, ${part})`,
  trim(context, text, name) {
    const space = `[${WHITESPACE}]`
    // The look-behind keeps a long run of inner spaces from taking quadratic time.
    const [ltrim, rtrim] = [`\\A${space}++`, `(?<!${space})${space}++\\z`]
    const pattern = { ltrim, rtrim, trim: `${ltrim}|${rtrim}` }[name]
    return sql`REGEXP_REPLACE(${text}, ${textValue(context, pattern)}, '')`
  },
  trimsSlowly: true,
  isPrintable: (x) => sql`${x} NOT REGEXP '[^ -~]'`,
  hasNoPairs: (x) => sql`LENGTH(${utf16(x)}) = 2 * char_length(${x})`,
  isVisibleAt: hasVisibleCode,
  casesBeyondAscii: true,
  maxReplacements: 60,
  mapCharacters(text, alias, change) {
    const changed = change(sql`substr(${text}, ${alias}.n, 1)`, sql`${alias}.n`)
    return subquery`SELECT GROUP_CONCAT(${changed} ORDER BY ${alias}.n SEPARATOR '')
      FROM JSON_TABLE(CONCAT('[0', REPEAT(',0', char_length(${text}) - 1), ']'), '$[*]'
      COLUMNS (n FOR ORDINALITY)) AS ${alias}`
  },
  endsWord(context, before, after) {
    const [ends, starts] = wordEdgePatterns('\\z').map((it) => textValue(context, it))
    return sql`${before} REGEXP ${ends!} AND NOT (${after} REGEXP ${starts!})`
  },
}
