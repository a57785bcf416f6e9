import { ExpressionifyError } from '../../ir/error.js'
import type { Field, ScalarField } from '../../ir/model.js'
import type { StoredField, Update } from '../../ir/update.js'
import { readsOf } from '../../targets/sql/fragment.js'
import { onRow } from '../../targets/sql/print.js'
import type { Args } from '../call/objects.js'
import { notSent, UNKNOWN, writeTokens, type Destination } from './statement.js'
import type { Statement, Token } from './statement.js'
import { encoderFor, ticketFor, type Ticket } from './tickets.js'

// Prisma is given one dummy assignment in place of all the computed ones. If its column can hold the
// ticket's number, the UPDATE is recognised even where Prisma leaves the filter out of it.

const canCarry = (field: Field): field is ScalarField => !!encoderFor(field)

/** A computed column that can hold a number, or else one that the update leaves alone. */
export function carrierIn({ model, assignments }: Update, data: Args): ScalarField | undefined {
  const fields = [...model.fields.values()]
  const linked = fields.flatMap((field) =>
    field.kind === 'relation' && field.link.kind === 'keys' ? field.link.own : [],
  )
  // Any date may be an `@updatedAt`, which Prisma sets only if it is not given.
  const isSpare = ({ name, type }: ScalarField): boolean =>
    type !== 'DateTime' && !(name in data) && !model.key.includes(name) && !linked.includes(name)
  return (
    assignments.map(({ field }) => field).find(canCarry) ?? fields.filter(canCarry).find(isSpare)
  )
}

/** For a model without a carrier: a column and any value. The marker in the filter must then do. */
export function anyDummy({ model, assignments }: Update): [StoredField, unknown] {
  const { field, origin } = assignments[0]!
  if (model.schema.relationMode !== 'prisma' && !field.list) {
    if (field.kind === 'enum') return [field, [...field.enum.values.keys()][0]]
    if (field.type === 'Boolean') return [field, false]
  }
  throw new ExpressionifyError(
    'unsupported-operation',
    `SQL cannot be placed in this update of ${model.name}, which has no number or text column to spare.`,
    'Set the column to a plain value, and choose the rows with `where`.',
    origin,
  )
}

/**
 * Puts an update's computed values in the place of its dummy, or throws:
 *
 *     UPDATE t SET "price" = <ticket>, "note" = $2 WHERE …
 *     UPDATE t SET "old" = t."price", "price" = t."price" * $1, "note" = $2 WHERE …
 *
 * Gives nothing for the SELECT with which Prisma may first find the rows.
 */
export function rewriteUpdate(
  tokens: readonly Token[],
  given: Statement,
  ticket: Ticket,
  to: Destination,
): Statement | undefined {
  const { table, list, prefix, columns, dummy, call } = ticket.update!
  const holdsTicket = (some: readonly Token[]): boolean =>
    some.some(({ at }) => at !== undefined && ticketFor(given.args[at]) === ticket)
  const [verb, written, set] = tokens
  if (verb?.text === 'SELECT' && !holdsTicket(tokens)) return undefined

  const end = tokens.findIndex(({ text, depth }) => text === 'WHERE' && depth === 0)
  const isKnown = verb?.text === 'UPDATE' && written?.name === table && set?.text === 'SET'
  if (!isKnown || written.space !== ' ' || end < 0) notSent(UNKNOWN)
  if (call.statements > 0 && readsOf(list).tables.some((it) => it.table === table)) {
    throw new ExpressionifyError(
      'unsupported-operation',
      'This update reads other rows of its own table, and takes several statements. The later ones would read new values.',
      'Nothing was changed. Update fewer rows at a time, or compute from the row itself.',
    )
  }

  // Each of Prisma's assignments, with a comma before it.
  const items: Token[][] = [[{ space: '', text: ',', depth: 0 }]]
  for (const token of tokens.slice(3, end)) {
    if (token.text === ',' && token.depth === 0) items.push([])
    items.at(-1)!.push(token)
  }
  const columnOf = ([, column, sign]: Token[]): string =>
    (sign?.text === '=' && !column!.row && column!.name) || notSent(UNKNOWN)
  const others = items.filter((item) => ![dummy, ...columns].includes(columnOf(item)))
  const ours = { ...set, text: '', ours: onRow(list, written.text) }
  const rewritten = [verb, written, set, ours, ...others.flat(), ...tokens.slice(end)]
  if (!items.map(columnOf).includes(dummy) || holdsTicket(rewritten)) notSent(UNKNOWN)

  const statement = writeTokens(rewritten, given, to)
  call.statements++
  return { ...statement, sql: prefix + statement.sql }
}
