import { ExpressionifyError } from '../../../ir/error.js'
import type { Context } from './context.js'

const BRACKETS = /\((?:SELECT|WITH)\b|[()]|\bCASE\b|\bEND\b/g

/** SQLite before 3.46 parses with a stack of 100 entries, and the statement around takes some. */
const MAX_STACK = 72
/** A shorter text cannot fill it. */
const MIN_LENGTH = 300

/** Writes some SQL, and again without the fast forms if those nest more deeply than SQLite can parse. */
export function withinStack(context: Context, write: () => string): string {
  const sql = write()
  if (context.dialect !== 'sqlite' || sql.length < MIN_LENGTH || stackFor(sql) <= MAX_STACK) {
    return sql
  }
  context.savesNesting = true
  return write()
}

/** About how many entries the parser holds at the deepest point. */
function stackFor(sql: string): number {
  const levels = [0]
  let most = 0
  for (const [token] of sql.matchAll(BRACKETS)) {
    if (token === ')' || token === 'END') levels.pop()
    else {
      const level = (levels.at(-1) ?? 0) + (token === '(' ? 2 : token === 'CASE' ? 4 : 8)
      levels.push(level)
      most = Math.max(most, level)
    }
  }
  return most
}

/** Only SQLite can tell, since the limit depends on its version. It has then run nothing. */
export const isStackOverflow = (error: unknown): boolean =>
  error instanceof Error && /^(SQLITE_ERROR: )?parser stack overflow$/.test(error.message)

export const nestedTooDeeply = (): ExpressionifyError =>
  new ExpressionifyError(
    'too-complex',
    'The SQL is nested too deeply for this version of SQLite (parser stack overflow), so it did not run.',
    'Use SQLite 3.46 or later, or nest fewer text methods, roundings and relation filters in one another.',
  )
