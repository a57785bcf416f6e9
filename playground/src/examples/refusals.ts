import { ExpressionifyError } from 'prisma-expressionify'
import { db, statements, type User } from '../database.js'
import { heading, section } from '../show.js'

function loyaltyScore(user: User): number {
  return user.score * 2
}

/** @expressionify */
function isVip(user: User): boolean {
  // expressionify-ignore
  return loyaltyScore(user) > 100
}

export async function refusals(): Promise<void> {
  heading('What the database cannot run is refused, never filtered in memory')
  statements.length = 0
  try {
    section('Rows', await db.user.findMany({ where: isVip }))
  } catch (error) {
    if (!(error instanceof ExpressionifyError)) throw error
    section('Error', error.message)
  }
  section('Statements sent', statements.length)
}
