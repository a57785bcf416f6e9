import { ExpressionifyError, type ErrorCode } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { nearestName } from '../../schema/nearest-name.js'

const malformedErrors = new WeakSet<object>()

/** For arguments that Prisma's types do not allow. Prisma's own error goes first, if it has one. */
export function malformed(
  problem: string,
  hint: string,
  code: ErrorCode = 'invalid-argument',
): ExpressionifyError {
  const error = new ExpressionifyError(code, problem, hint)
  malformedErrors.add(error)
  return error
}

export function notA(place: string, wanted: string): ExpressionifyError {
  return malformed(
    `Expected ${wanted} for ${place}.`,
    'Check input from outside before you put it in a query.',
  )
}

export function isMalformed(error: unknown): boolean {
  return malformedErrors.has(error as object)
}

export function unknownField(model: Model, name: string): ExpressionifyError {
  const nearest = nearestName(name, model.fields.keys())
  const hint = nearest ? `Did you mean ${nearest}?` : 'Check the schema, and run prisma generate.'
  return malformed(`${model.name} has no field ${name}.`, hint, 'unknown-field')
}

export function emptySelection({ name }: Model): ExpressionifyError {
  return malformed(
    `A \`select\` on ${name} picks nothing from the database.`,
    'Set at least one field to true.',
  )
}

/** For what a later Prisma may add. */
export function unknownPart(what: string): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `This release does not know ${what}, so it cannot tell which rows that reaches.`,
    'Check its spelling, or upgrade prisma-expressionify.',
  )
}

/** Prisma reads a function as an empty object in several places, which would drop the filter. */
export function strayFunction(place: string): ExpressionifyError {
  return new ExpressionifyError(
    'invalid-argument',
    `A function cannot stand for ${place}.`,
    place.startsWith('the data')
      ? 'Only `data` at the top of an update, and `update` at the top of an upsert, may be a function. Update a related model in a call of its own.'
      : 'A predicate goes in `where`, or under AND, OR, NOT, some, every, none, is or isNot. Beside a unique key, put it under AND.',
  )
}

export function spreadPredicate(): ExpressionifyError {
  return new ExpressionifyError(
    'invalid-argument',
    'A predicate was spread into this filter, and spreading a function drops it.',
    'Write { AND: [predicate], ...fields } instead of { ...predicate, ...fields }.',
  )
}
