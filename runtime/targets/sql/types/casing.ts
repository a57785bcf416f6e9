import { isCheap, newAlias, share, textValue, type Context } from '../context.js'
import type { Writing } from '../dialects/dialect.js'
import { sql, type Sql } from '../fragment.js'
import { caseData, type CaseData, type Casing } from '../unicode.js'

export const isAscii = ({ dialect }: Writing, text: Sql): Sql =>
  sql`${dialect.characterLength(text)} = ${dialect.byteLength(text)}`

/**
 * `toLowerCase` or `toUpperCase`. A database's own function is trusted with ASCII only: beyond it,
 * each has its own tables, and none expands ß or knows a final sigma. If the result is only matched
 * against `sought`, characters that cannot affect the match are left as they are.
 */
export function casedText(context: Context, casing: Casing, text: Sql, sought?: string): Sql {
  const { casesBeyondAscii, maxReplacements, asText } = context.dialect
  const letters = sought === undefined ? undefined : new Set(sought)
  const pairs = caseData()[casing].filter(
    ([from, to]) =>
      !letters ||
      letters.has(from) ||
      [...to].some((letter) => letters.has(letter)) ||
      (casing === 'lower' && from === 'Σ' && letters.has('ς')),
  )
  const unlessAscii = (x: Sql, slow: Sql): Sql =>
    sql`CASE WHEN ${isAscii(context, x)} THEN ${casing}(${x}) ELSE ${slow} END`
  const hasSigma = casing === 'lower' && pairs.some(([from]) => from === 'Σ')
  const rest = casesBeyondAscii ? pairs : pairs.filter(([from]) => from > '\x7f')
  if (hasSigma || rest.length > maxReplacements) {
    const exact = (x: Sql): Sql => unlessAscii(x, byCharacter(context, x, pairs, hasSigma))
    return asText(share(context, text, exact))
  }
  const replaced = rest.reduce(
    (inner, [from, to]) =>
      sql`replace(${inner}, ${textValue(context, from)}, ${textValue(context, to)})`,
    casesBeyondAscii ? text : sql`${casing}(${text})`,
  )
  return rest.length > 1 && isCheap(context, text) ? unlessAscii(text, replaced) : replaced
}

/** Looks each character up in a bound text. No character becomes more than three. */
function byCharacter(context: Context, text: Sql, pairs: CaseData[Casing], hasSigma: boolean): Sql {
  const { mapCharacters, position, endsWord, asText } = context.dialect
  const table = (cells: string[]): Sql => asText(textValue(context, cells.join('')))
  const keys = table(pairs.map(([from]) => from))
  const results = table(pairs.map(([, to]) => to + ' '.repeat(3 - [...to].length)))
  return mapCharacters(text, newAlias(context), (character, at) => {
    const index = sql`NULLIF(${position(keys, character)}, 0)`
    const changed = sql`COALESCE(rtrim(substr(${results}, 3 * ${index} - 2, 3)), ${character})`
    if (!hasSigma) return changed
    const [before, after] = [sql`substr(${text}, 1, ${at} - 1)`, sql`substr(${text}, ${at} + 1)`]
    return sql`CASE WHEN ${character} = ${textValue(context, 'Σ')}
      AND ${endsWord(context, before, after)} THEN ${textValue(context, 'ς')} ELSE ${changed} END`
  })
}
