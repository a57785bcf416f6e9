import type { Context } from '../../template/context.js'
import { textValue } from './forms.js'
import { isCheap, isVisibleAt } from './plain.js'
import { WHITESPACE } from './unicode.js'

/** For joined text, `parts` are the first and the last, which mostly show that nothing is to be done. */
export function trim(
  context: Context,
  text: string,
  start: boolean,
  end: boolean,
  parts?: readonly [string, string],
): string {
  const exact = withoutWhitespace(context, text, start, end)
  if (parts && !text.includes('SELECT') && !context.savesNesting) {
    const first = start ? [isVisibleAt(context, parts[0], 'first')] : []
    const last = end ? [isVisibleAt(context, parts[1], 'last')] : []
    return `CASE WHEN ${[...first, ...last].join(' AND ')} THEN ${text} ELSE ${exact} END`
  }
  if (!isCheap(context, text)) return exact
  // MySQL's exact form is a regular expression, which is too slow even for rows with spaces alone.
  const name = start && end ? 'TRIM' : start ? 'LTRIM' : 'RTRIM'
  const quick = context.dialect === 'mysql' ? `${name}(${text})` : text
  const ends = [start && 'first', end && 'last'] as const
  const isDone = ends.flatMap((at) => (at ? isVisibleAt(context, quick, at) : [])).join(' AND ')
  return `CASE WHEN ${isDone} THEN ${quick} ELSE ${exact} END`
}

function withoutWhitespace(context: Context, text: string, start: boolean, end: boolean): string {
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
