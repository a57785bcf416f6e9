import { isDeepStrictEqual } from 'node:util'
import { ExpressionifyError } from 'prisma-expressionify'
import { TRANSACTION_CONTROL } from '../calls/perform.js'

const NEVER_DUE = ['not-transformed', 'sql-marker', 'unknown-field', 'unknown-model']

/** Limits of the databases' own arithmetic, which the manual lists. The call fails and changes nothing. */
export const DATABASE_LIMIT =
  /value out of range: (over|under)flow|DOUBLE value is out of range|integer overflow|parser stack overflow/

/** While MariaDB plans a grouped set beside an EXISTS, it may read a text as a number. */
const misplanned = (message, sent) =>
  sent.some(({ sql }) => /^UPDATE .* IN \(SELECT .* GROUP BY /.test(sql) && /EXISTS/.test(sql))
    ? /Truncated incorrect DOUBLE value/.exec(message)
    : null

const fault = (problem) => ({ verdict: 'wrong', problem })

/**
 * Compares a call's outcome with JavaScript's. The verdict is 'written', 'failed' where JavaScript
 * says that it must, 'refused', 'limit', 'undecided' or 'wrong'.
 */
export function judge(drawn, expected, { result, error, sent, lines, isRestUntouched }, before) {
  if (!isRestUntouched) return fault('another table has changed')
  if (!error) {
    if (expected.fails) return fault('it did not fail')
    if (!isDeepStrictEqual(lines, expected.lines)) return fault('the table differs')
    return isResultRight(drawn, expected, result)
      ? { verdict: 'written' }
      : fault('the result differs')
  }
  if (!isDeepStrictEqual(lines, before)) return fault('it failed, and has changed rows')

  const { code, message } = error
  const [limit] = DATABASE_LIMIT.exec(message) ?? misplanned(message, sent) ?? []
  if (error instanceof ExpressionifyError && code !== 'invalid-value' && !limit) {
    const reason = `${code}: ${message.split('\n')[1].trim().split(' ').slice(0, 7).join(' ')}`
    const isLate =
      sent.some(({ sql }) => sql.startsWith('UPDATE')) && !message.includes('several statements')
    return NEVER_DUE.includes(code) || isLate
      ? fault('it was refused wrongly')
      : { verdict: 'refused', reason }
  }
  // Prisma's own increments end in its own errors, and a batch cannot look up why no row was found.
  const isPrismas =
    code === 'P2020' || (code === 'P2025' && drawn.grouping === 'batch' && !drawn.sql)
  if (expected.fails && (code === 'invalid-value' || isPrismas)) return { verdict: 'failed' }
  const isUnsent = sent.every(({ sql }) => TRANSACTION_CONTROL.test(sql))
  if (code === 'invalid-value' && isUnsent && expected.isHopeless) return { verdict: 'failed' }
  // Code that throws without reading the row fails the call if any row could reach it.
  if (error instanceof TypeError && isUnsent && expected.throwsForSome(message)) {
    return { verdict: 'refused', reason: 'its own error' }
  }
  if (expected.serials.length === 0 && !drawn.operation.includes('Many')) {
    // The row is hidden, so an upsert tries to create it again, perhaps with a hidden parent.
    if (code === 'P2025' || (code === 'P2002' && drawn.operation === 'upsert'))
      return { verdict: 'failed' }
  }
  // With its own actions on a one-to-one relation, Prisma fails any update of several parents.
  if (message.startsWith('Expected zero or one element') && expected.serials.length > 1) {
    return { verdict: 'undecided' }
  }
  if (!limit) return fault('it failed')
  return expected.fails ? { verdict: 'failed' } : { verdict: 'limit', reason: limit }
}

function isResultRight({ operation }, { serials, lines, isEmpty, linesOf }, result) {
  // Prisma sends nothing for data that is empty, and counts no row.
  const count = result.count ?? [result].flat().length
  if (count !== serials.length && !(isEmpty && count === 0)) return false
  return (
    operation === 'updateMany' || linesOf([result].flat()).every((line) => lines.includes(line))
  )
}
