import { bind, newAlias, share, type Context } from '../../template/context.js'
import { asText, textValue } from './forms.js'
import { isAscii, isCheap } from './plain.js'
import { caseData, characterClass, type Casing } from './unicode.js'

type Pairs = readonly (readonly [string, string])[]

/** SQLite's parser has room for about 30 nested calls in all. */
const MAX_REPLACEMENTS = { postgresql: 60, mysql: 60, sqlite: 4 }

/**
 * `toLowerCase` or `toUpperCase`. A database's own function is trusted with ASCII only: beyond it,
 * each has its own tables, and none expands ß or knows a final sigma. If the result is only matched
 * against `sought`, characters that cannot affect the match are left as they are.
 */
export function casedText(context: Context, casing: Casing, text: string, sought?: string): string {
  const { dialect } = context
  const letters = sought === undefined ? undefined : new Set(sought)
  const pairs = caseData()[casing].filter(
    ([from, to]) =>
      !letters ||
      letters.has(from) ||
      [...to].some((letter) => letters.has(letter)) ||
      (casing === 'lower' && from === 'Σ' && letters.has('ς')),
  )
  const hasSigma = casing === 'lower' && pairs.some(([from]) => from === 'Σ')
  // MySQL has no function that changes ASCII alone.
  const rest = dialect === 'mysql' ? pairs : pairs.filter(([from]) => from > '\x7f')
  if (!hasSigma && rest.length <= MAX_REPLACEMENTS[dialect]) {
    const replaced = rest.reduce(
      (sql, [from, to]) =>
        `replace(${sql}, ${textValue(context, from)}, ${textValue(context, to)})`,
      dialect === 'mysql' ? text : `${casing}(${text})`,
    )
    if (rest.length < 2 || !isCheap(context, text)) return replaced
    return `CASE WHEN ${isAscii(context, text)} THEN ${casing}(${text}) ELSE ${replaced} END`
  }
  const changed = share(context, text, (value) => {
    const slow = byCharacter(context, value, pairs, hasSigma)
    return `CASE WHEN ${isAscii(context, value)} THEN ${casing}(${value}) ELSE ${slow} END`
  })
  return asText(context, changed)
}

function byCharacter(context: Context, text: string, pairs: Pairs, hasSigma: boolean): string {
  const alias = newAlias(context)
  const position = `${alias}.n`
  const character =
    context.dialect === 'postgresql' ? `${alias}.c` : `substr(${text}, ${position}, 1)`
  let changed = `COALESCE(${lookUp(context, character, pairs)}, ${character})`
  if (hasSigma) {
    const before = `substr(${text}, 1, ${position} - 1)`
    const after = `substr(${text}, ${position} + 1)`
    const isFinal = `${character} = ${textValue(context, 'Σ')} AND ${endsWord(context, before, after)}`
    changed = `CASE WHEN ${isFinal} THEN ${textValue(context, 'ς')} ELSE ${changed} END`
  }
  switch (context.dialect) {
    case 'postgresql':
      return (
        `(SELECT string_agg(${changed}, '' ORDER BY ${position}) FROM (SELECT c, n::int4 FROM ` +
        `unnest(string_to_array(${text}, NULL)) WITH ORDINALITY AS t(c, n)) AS ${alias})`
      )
    case 'sqlite':
      return (
        `(WITH RECURSIVE ${alias}(n, done) AS (SELECT 1, '' UNION ALL SELECT n + 1, done || ${changed} ` +
        `FROM ${alias} WHERE n <= length(${text})) SELECT done FROM ${alias} WHERE n > length(${text}))`
      )
    case 'mysql':
      return (
        `(SELECT GROUP_CONCAT(${changed} ORDER BY ${position} SEPARATOR '') FROM JSON_TABLE(` +
        `CONCAT('[0', REPEAT(',0', char_length(${text}) - 1), ']'), '$[*]' ` +
        `COLUMNS (n FOR ORDINALITY)) AS ${alias})`
      )
  }
}

/** What a character becomes, or NULL. No character becomes more than three. */
function lookUp(context: Context, character: string, pairs: Pairs): string {
  const from = textValue(context, pairs.map(([key]) => key).join(''))
  const padded = pairs.map(([, to]) => to + ' '.repeat(3 - [...to].length))
  const to = textValue(context, padded.join(''))
  const find = context.dialect === 'postgresql' ? 'strpos' : 'instr'
  const index = `NULLIF(${find}(${asText(context, from)}, ${character}), 0)`
  return `rtrim(substr(${asText(context, to)}, 3 * ${index} - 2, 3))`
}

function endsWord(context: Context, before: string, after: string): string {
  const { cased, ignorable } = caseData()
  const letter = characterClass(cased)
  if (context.dialect === 'sqlite') {
    const skipped = bind(context, ignorable)
    return (
      `rtrim(${before}, ${skipped}) GLOB ${bind(context, `*${letter}`)} AND ` +
      `ltrim(${after}, ${skipped}) NOT GLOB ${bind(context, `${letter}*`)}`
    )
  }
  const skip = `${characterClass(ignorable)}*`
  const [matches, end] = context.dialect === 'mysql' ? ['REGEXP', '\\z'] : ['~', '$']
  return (
    `${before} ${matches} ${textValue(context, letter + skip + end)} AND ` +
    `NOT (${after} ${matches} ${textValue(context, `^${skip}${letter}`)})`
  )
}
