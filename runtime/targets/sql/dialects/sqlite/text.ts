// The bytes F5 to FF are in no UTF-8, and SQLite's functions pass them on. So they can mark places.

import { bindText, share } from '../../context.js'
import { bind, raw, sql, subquery, type Sql } from '../../fragment.js'
import { caseData, characterClass, WHITESPACE } from '../../unicode.js'
import { asItIs, beforeWide, withBars } from '../common.js'
import type { Texts, Wrap } from '../dialect.js'

const HAS_WIDE = raw(`'*[\u{10000}-\u{10ffff}]*'`)

const identity: Wrap = (x) => sql`${x} COLLATE BINARY`
const toText: Wrap = (x) => sql`CAST(${x} AS TEXT)`

export const TEXTS: Texts = {
  typedText: asItIs,
  asText: asItIs,
  integerToText: toText,
  identity,
  asBytes: asItIs,
  unitOrder: (x) => sql`replace(replace(${x}, x'EE', x'F5'), x'EF', x'F6')`,
  ofUnitOrder: (x) => sql`replace(replace(${x}, x'F5', x'EE'), x'F6', x'EF')`,
  inDefaultCollation: asItIs,
  groupKey: identity,
  ofGroupKey: asItIs,
  // A decimal is held as an integer or a double, and a double has only 15 digits as text.
  asResult: (x, isDecimal) =>
    isDecimal ? sql`CASE typeof(${x}) WHEN 'real' THEN ${x} ELSE ${toText(x)} END` : toText(x),
  concat: withBars,
  characterLength: (x) => sql`length(${x})`,
  byteLength: (x) => sql`length(CAST(${x} AS BLOB))`,
  unitLength: (context, text) => share(context, text, (x) => sql`length(${beforeWide(x, 'FE')})`),
  position: (text, part) => sql`instr(${text}, ${part})`,
  toPosition: (x) => sql`CAST(${x} AS INTEGER)`,
  lastCharacters: (text, count) => sql`substr(${text}, ${bind(-count)})`,
  startsWith: (text, part) => sql`instr(${text}, ${part}) = 1`,
  endsWith: (text, part) =>
    sql`substr(${text}, -length(${part}), length(${part})) = ${identity(part)}`,
  slice: (context, text, cut) =>
    share(context, text, (x) =>
      share(context, beforeWide(x, 'FE'), (units) => share(context, cut(units), withoutHalves)),
    ),
  piece(context, whole, separator, index) {
    const bound = bindText(context, separator)
    return share(context, whole, (text) => {
      if ((index === 0 || index === 1) && separator.length === 1) {
        const rest = index === 0 ? text : sql`substr(${text}, instr(${text}, ${bound}) + 1)`
        return sql`substr(${rest}, 1, instr(${rest} || ${bound}, ${bound}) - 1)`
      }
      if (index === -1 && separator.length === 1) {
        // Trimming every other character stops at the last separator.
        return sql`substr(${text}, length(rtrim(${text}, replace(${text}, ${bound}, ''))) + 1)`
      }
      const items = sql`replace(json_quote(replace(${text}, ${bound}, x'FF')), x'FF', '","')`
      return sql`json_extract('[' || ${items} || ']', ${bind(`$[${index < 0 ? '#' : ''}${index}]`)})`
    })
  },
  trim: (_, text, name) => sql`${name}(${text}, ${bind(WHITESPACE)})`,
  isPrintable: (x) => sql`${x} NOT GLOB '*[^ -~]*'`,
  hasNoPairs: (x) => sql`${x} NOT GLOB ${HAS_WIDE}`,
  isVisibleAt(text, end) {
    const bytes = sql`CAST(${text} AS BLOB)`
    return sql`${end === 'first' ? bytes : sql`substr(${bytes}, -1)`} BETWEEN x'21' AND x'7F'`
  },
  // The parser has room for about 30 nested calls in all.
  maxReplacements: 4,
  mapCharacters(text, alias, change) {
    const changed = change(sql`substr(${text}, ${alias}.n, 1)`, sql`${alias}.n`)
    return subquery`WITH RECURSIVE ${alias}(n, done) AS (SELECT 1, '' UNION ALL
      SELECT n + 1, done || ${changed} FROM ${alias} WHERE n <= length(${text}))
      SELECT done FROM ${alias} WHERE n > length(${text})`
  },
  endsWord(_, before, after) {
    const [letter, skipped] = [characterClass(caseData().cased), bind(caseData().ignorable)]
    return sql`rtrim(${before}, ${skipped}) GLOB ${bind(`*${letter}`)}
      AND ltrim(${after}, ${skipped}) NOT GLOB ${bind(`${letter}*`)}`
  },
}

/** In a slice, FE stands for the first half of a pair, and the character after it for the second. */
function withoutHalves(units: Sql): Sql {
  const opened = sql`CASE WHEN unicode(${units}) > 65535
    THEN char(65533) || substr(${units}, 2) ELSE ${units} END`
  const closed = sql`replace(${opened} || x'FF', x'FEFF', char(65533))`
  return sql`replace(replace(${closed}, x'FE', ''), x'FF', '')`
}
