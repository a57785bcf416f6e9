import { ExpressionifyError, readSchema, toWhere } from 'prisma-expressionify'
import { schemaFor } from '../support/databases.js'

export const schema = readSchema(schemaFor('postgresql'))

export const whereOf = (predicate, model = 'User') => toWhere(schema.model(model), predicate)

export function refusalOf(predicate, model?) {
  try {
    whereOf(predicate, model)
  } catch (error) {
    if (error instanceof ExpressionifyError) return error
    throw error
  }
  throw new Error('The predicate was not refused.')
}
