import { share, textValue } from '../../context.js'
import { bind, sql, subquery } from '../../fragment.js'
import { oneOf, written, type Syntax } from '../../patterns/syntax.js'
import { wordEdgePatterns, WHITESPACE } from '../../unicode.js'
import { asItIs, hasVisibleCode, withBars } from '../common.js'
import type { Patterns, Texts, Wrap } from '../dialect.js'

const SYNTAX: Syntax = {
  escape: (hex) => (hex.length > 4 ? `\\U${hex.padStart(8, '0')}` : `\\u${hex.padStart(4, '0')}`),
  end: '\\Z',
  maxCount: 255,
}

const FILLER = sql`chr(1114111)`
const WIDE = sql`E'[\\U00010000-\\U0010FFFF]'`

const asText: Wrap = (x) => sql`(${x}::text COLLATE "C")`
const withFillers: Wrap = (x) => sql`regexp_replace(${x}, ${WIDE}, ${FILLER} || E'\\&', 'g')`

export const TEXTS: Texts & Patterns = {
  typedText: (x) => sql`${x}::text`,
  asText,
  integerToText: asText,
  identity: asItIs,
  asBytes: asItIs,
  unitOrder: (x) => sql`regexp_replace(replace(${x}, ${FILLER}, ${FILLER} || chr(1)),
    E'[\\uE000-\\uFFFF]', ${FILLER} || E'\\&', 'g')`,
  ofUnitOrder: (x) => sql`replace(regexp_replace(${x}, ${FILLER} || E'([\\uE000-\\uFFFF])',
    E'\\1', 'g'), ${FILLER} || chr(1), ${FILLER})`,
  inDefaultCollation: (x) => sql`(${x} COLLATE "default")`,
  groupKey: asText,
  ofGroupKey: asItIs,
  asResult: (x) => sql`(${x})::text`,
  like: 'exact',
  concat: withBars,
  characterLength: (x) => sql`char_length(${x})`,
  byteLength: (x) => sql`octet_length(${x})`,
  unitLength: (_, x) => sql`length(${withFillers(x)})`,
  position: (text, part) => sql`strpos(${text}, ${part})`,
  toPosition: (x) => sql`CAST(${x} AS int4)`,
  lastCharacters: (text, count) => sql`right(${text}, ${bind(count)})`,
  startsWith: (text, part) => sql`starts_with(${text}, ${part})`,
  endsWith: (text, part) => sql`right(${text}, length(${part})) = ${part}`,
  slice(context, text, cut) {
    const units = share(context, withFillers(text), cut)
    const halves = sql`E'^[\\U00010000-\\U0010FFFE]|\\U0010FFFF$'`
    return sql`replace(regexp_replace(${units}, ${halves}, chr(65533), 'g'), ${FILLER}, '')`
  },
  piece: (context, text, separator, index) =>
    sql`split_part(${text}, ${textValue(context, separator)},
      ${bind(index < 0 ? index : index + 1)}::int4)`,
  countSeparators: (text, separator) =>
    sql`GREATEST(cardinality(string_to_array(${text}, ${separator})) - 1, 0)`,
  trim: (context, text, name) =>
    sql`${name === 'trim' ? 'btrim' : name}(${text}, ${textValue(context, WHITESPACE)})`,
  isPrintable: (x) => sql`${x} !~ '[^ -~]'`,
  hasNoPairs: (x) => sql`${x} !~ ${WIDE}`,
  isVisibleAt: hasVisibleCode,
  maxReplacements: 60,
  mapCharacters(text, alias, change) {
    const characters = subquery`SELECT c, n::int4
      FROM unnest(string_to_array(${text}, NULL)) WITH ORDINALITY AS t(c, n)`
    const changed = change(sql`${alias}.c`, sql`${alias}.n`)
    return subquery`SELECT string_agg(${changed}, '' ORDER BY ${alias}.n) FROM ${characters} AS ${alias}`
  },
  endsWord(context, before, after) {
    const [ends, starts] = wordEdgePatterns('$').map((it) => textValue(context, it))
    return sql`${before} ~ ${ends!} AND NOT (${after} ~ ${starts!})`
  },

  // The engine does not backtrack, unless a pattern has backreferences.
  search(pattern) {
    const source = written(SYNTAX, pattern)
    return (context, text) => sql`${text} ~ ${textValue(context, source)}`
  },
  withFillers,
  replaceClass(context, text, { characters, byRuns, replacement }) {
    const pattern = textValue(context, oneOf(SYNTAX, characters) + (byRuns ? '+' : ''))
    const plain = textValue(context, replacement.replaceAll('\\', '\\\\'))
    return asText(sql`regexp_replace(${text}, ${pattern}, ${plain}, 'g')`)
  },
}
