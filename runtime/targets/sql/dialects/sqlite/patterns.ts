// SQLite has no regular expressions of its own, and those that some builds add all differ.

import { has, without } from '../../../../ir/pattern/characters.js'
import { machineOf } from '../../../../ir/pattern/machine.js'
import { bindText, newAlias, share } from '../../context.js'
import { bind, EMPTY, join, sql, subquery, type Sql } from '../../fragment.js'
import { automatonOf, type Automaton } from '../../patterns/automaton.js'
import { beforeWide } from '../common.js'
import type { ClassReplacing, Patterns, Search, Writing } from '../dialect.js'
import { ASCII, asciiCodes, globOf, globSearch, outlineSearch } from './glob.js'

/** The digits of one cell of an automaton's table. */
const WIDTH = 8
/** Each run of a class in a GLOB search nests two calls deeper. */
const MAX_RUNS = 4
/** How many characters are replaced by one call each: as many as `\s` has in ASCII. */
const MAX_CALLS = 6

export const PATTERNS: Patterns = {
  search(pattern) {
    const byGlob = globSearch(pattern, 1)
    const exact = byGlob ?? globSearch(pattern, MAX_RUNS) ?? walk(automatonOf(machineOf(pattern)))
    const rough = !byGlob && outlineSearch(pattern)
    return (context, whole) =>
      share(context, whole, (text) => {
        if (!rough) return exact(context, text)
        // Outside a WHERE, AND works out both of its sides.
        return sql`CASE (${rough(context, text)}) WHEN 0 THEN 0 ELSE ${exact(context, text)} END`
      })
  },
  withFillers: (text) => beforeWide(text, 'F48FBFBF'),
  replaceClass(context, whole, replacing) {
    const codes = asciiCodes(replacing.characters).filter((code) => code >= 32 && code < 127)
    if (replacing.isPrintable && areFew(codes)) return byCalls(context, whole, codes, replacing)
    return share(context, whole, (text) => {
      const replaced = replaceInAnyText(context, text, replacing)
      const changes = replacing.byRuns && changesRuns(text, replacing)
      return changes ? sql`CASE WHEN ${changes} THEN ${replaced} ELSE ${text} END` : replaced
    })
  },
}

/**
 * Steps through the text with the automaton as a bound table. A row's first cell is for the end of
 * the text. A cell holds 0 or 1 for the answer, or else the position of the next row.
 */
function walk({ groups, rows }: Automaton): Search {
  const positionOf = (row: number): number => 2 + row * WIDTH * (groups.length + 1)
  const cells = rows
    .flatMap(({ next, atEnd }) => [atEnd, ...next])
    .map((cell) => (typeof cell === 'number' ? positionOf(cell) : Number(cell)))
  const table = bind(` ${cells.map((cell) => `${cell}`.padEnd(WIDTH)).join('')}`)
  const globs = groups.map(globOf)
  return (context, text) => {
    const step = newAlias(context)
    const arms = globs.flatMap((glob, at) =>
      glob ? sql`WHEN ${step}.c GLOB ${bind(glob)} THEN ${(at + 1) * WIDTH}` : [],
    )
    const cell = sql`${step}.s + CASE ${join(arms, ' ')} ELSE 0 END`
    const next = sql`CAST(substr(CAST(${table} AS BLOB), ${cell}, ${WIDTH}) AS INTEGER)`
    return subquery`WITH RECURSIVE ${step}(n, c, s) AS (SELECT 2, substr(${text}, 1, 1),
      ${positionOf(0)} UNION ALL SELECT ${step}.n + 1, substr(${text}, ${step}.n, 1), ${next}
      FROM ${step} WHERE ${step}.s > 1 AND ${step}.c IS NOT NULL) SELECT s FROM ${step} WHERE s < 2`
  }
}

const areFew = (codes: readonly number[]): boolean => codes.length > 0 && codes.length <= MAX_CALLS

const isNotAscii = (text: Sql): Sql => sql`NOT (length(${text}) = length(CAST(${text} AS BLOB)))`

/** Where runs become one character of their class, as in splitting at `\s+`, most texts stay as they are. */
function changesRuns(text: Sql, { characters, replacement }: ClassReplacing): Sql | undefined {
  const [code, codes] = [replacement.charCodeAt(0), asciiCodes(characters)]
  if (!/^[ -~]$/.test(replacement) || !has(characters, code) || !areFew(codes)) return undefined
  const parts = codes.map((each) => String.fromCharCode(each).repeat(each === code ? 2 : 1))
  const searches = parts.map((part) => sql`instr(${text}, ${bind(part)}) > 0`)
  return join([isNotAscii(text), ...searches], ' OR ')
}

/** Calls of `replace` serve a text in which the class finds only its few ASCII characters. */
function replaceInAnyText(context: Writing, text: Sql, replacing: ClassReplacing): Sql {
  const { characters } = replacing
  const codes = asciiCodes(characters)
  const fast = areFew(codes) ? byCalls(context, text, codes, replacing) : text
  const others = globOf(areFew(codes) ? without(characters, ASCII) : characters)
  if (!others) return fast
  // A search for a class is slow, and ASCII holds none of these others.
  const mayHave = areFew(codes) ? sql`${isNotAscii(text)} AND ` : EMPTY
  return sql`CASE WHEN ${mayHave}${text} GLOB ${bind(`*${others}*`)}
    THEN ${byCharacter(context, text, replacing)} ELSE ${fast} END`
}

/** The bytes FE and FF are in no text. Each character becomes both, and FF FE joins two of a run. */
function byCalls(context: Writing, text: Sql, codes: number[], replacing: ClassReplacing): Sql {
  const marked = codes.reduce(
    (inner, code) => sql`replace(${inner}, ${bind(String.fromCharCode(code))}, x'FEFF')`,
    text,
  )
  const joined = replacing.byRuns ? sql`replace(${marked}, x'FFFE', '')` : marked
  return sql`replace(${joined}, x'FEFF', ${bindText(context, replacing.replacement)})`
}

function byCharacter(context: Writing, text: Sql, replacing: ClassReplacing): Sql {
  const [step, glob] = [newAlias(context), bind(globOf(replacing.characters)!)]
  const letter = sql`substr(${text}, ${step}.n, 1)`
  const repeated = replacing.byRuns ? sql`WHEN ${step}.inside THEN '' ` : EMPTY
  const next = sql`CASE WHEN ${letter} NOT GLOB ${glob} THEN ${letter}
    ${repeated}ELSE ${bindText(context, replacing.replacement)} END`
  return subquery`WITH RECURSIVE ${step}(n, inside, v) AS (SELECT 1, 0, '' UNION ALL
    SELECT ${step}.n + 1, ${letter} GLOB ${glob}, ${step}.v || ${next} FROM ${step}
    WHERE ${letter} <> '') SELECT ${step}.v FROM ${step} WHERE ${letter} = ''`
}
