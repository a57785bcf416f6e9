// A marker holds only numbers. A ticket holds the SQL that they stand for, until its query has ended.

import { ExpressionifyError } from '../../ir/error.js'
import type { Scope } from '../../ir/filters/scope.js'
import type { Field, Model, ScalarField, ScalarType } from '../../ir/model.js'
import type { Sql } from '../../targets/sql/fragment.js'
import type { Assignments, GroupingSql } from '../../targets/sql/sql.js'
import type { Marked } from '../embedding.js'
import type { WriteCall } from '../call/pending.js'
import type { TotalsPlan } from './totals/measure.js'

export interface Ticket {
  readonly number: number
  /** The column that the marker tests. */
  readonly carrier: ScalarField
  readonly condition: Sql
  /** What the condition was written from. */
  readonly source?: Marked
  /** One for each time that ORDER BY names the carrier. Absent where the carrier itself is meant. */
  readonly keys?: readonly (Sql | undefined)[]
  /** The computed fields that the statement is to total or group. */
  readonly totals?: { readonly plan: TotalsPlan; readonly parts: GroupingSql }
  /** The computed values of an update. Names are those in the database. */
  readonly update?: Assignments & {
    readonly table: string
    readonly columns: readonly string[]
    /** The column that Prisma is told to set. */
    readonly dummy: string
    readonly call: WriteCall
  }
  /** Writes the SQL again, for what is known of its statement. */
  readonly write?: ((scope: Scope) => Content) | undefined
  readonly readsTotals?: boolean | undefined
  /** Set where only AND stands above the marker. */
  readonly isRequired?: boolean
  /** Whether a wrapped adapter has seen it. */
  isSeen?: boolean
  /** Why its statement was not sent. Prisma hands on only a copy, as an error of its own class. */
  failure?: unknown
}

export type Content = Omit<Ticket, 'number' | 'carrier'>

const UUID_START = '00000000-0000-4000-8000-'

/** A number in a form that Prisma accepts for a column of each type, best type first. */
const CARRIERS: [ScalarType, (number: number) => unknown][] = [
  ['Int', Number],
  ['BigInt', BigInt],
  ['String', (number) => UUID_START + number.toString(16)],
  ['Float', Number],
  ['Decimal', Number],
  ['DateTime', (number) => new Date(number)],
]

/**
 * The open tickets of every wrapped adapter, since an extension may send a query to a replica.
 * They are held weakly: in a batch that fails to start, Prisma leaves the other queries pending.
 */
const open = new Map<number, WeakRef<Ticket>>()
/** The numbers of those that have an `update`. */
const updates = new Set<number>()
let abandoned: FinalizationRegistry<number> | undefined

/** The seal is the first value of every marker. These are the forms in which it reaches an adapter. */
let seal: { number: number; digits: string; uuid: string; iso: string } | undefined

/** A date of this many milliseconds has a year of four digits, and the number has 12 hex digits. */
export function randomNumber(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2))
  return 2 ** 46 + (high! % 2 ** 14) * 2 ** 32 + low!
}

export function encoderFor(field: Field): ((number: number) => unknown) | undefined {
  if (field.kind !== 'scalar' || field.list) return undefined
  return CARRIERS.find(([type]) => type === field.type)?.[1]
}

export function findCarrier(model: Model): ScalarField | undefined {
  for (const [type] of CARRIERS) {
    for (const field of model.fields.values()) {
      if (field.kind === 'scalar' && field.type === type && !field.list) return field
    }
  }
  return undefined
}

export function carrierOf(model: Model): ScalarField {
  const carrier = findCarrier(model)
  if (carrier) return carrier
  throw new ExpressionifyError(
    'unsupported-operation',
    `SQL cannot be placed in a query on ${model.name}, which has no number, text or date column.`,
    'Use toSql() with a raw query, or add such a column.',
  )
}

/** The caller must hold the ticket until `closeTicket`. Left as it is, `where` matches no row. */
export function openTicket(
  carrier: ScalarField,
  content: Content,
): { ticket: Ticket; where: Record<string, unknown> } {
  if (!seal) {
    const number = randomNumber()
    const iso = new Date(number).toISOString()
    seal = { number, digits: String(number), uuid: UUID_START + number.toString(16), iso }
  }
  let number = randomNumber()
  while (open.has(number) || number === seal.number) number = randomNumber()
  const ticket = { ...content, number, carrier }
  open.set(number, new WeakRef(ticket))
  abandoned ??= new FinalizationRegistry(forget)
  if (content.update) updates.add(number)
  abandoned.register(ticket, number, ticket)

  const encode = encoderFor(carrier)!
  const [gt, lt] = /^(Int|Float)$/.test(carrier.type) ? halves(number) : [number, number]
  const marker = { gte: encode(seal.number), gt: encode(gt), lt: encode(lt) }
  return { ticket, where: { [carrier.name]: marker } }
}

const [UPPER_HALF, HALF] = [2 ** 30, 2 ** 24]

/**
 * Prisma takes a number of over 32 bits for a part of the query's shape. It would compile each such
 * query anew, and push other plans out of its cache. The first half is always the greater.
 */
function halves(number: number): [number, number] {
  return [UPPER_HALF + Math.floor(number / HALF), number % HALF]
}

function forget(number: number): void {
  open.delete(number)
  updates.delete(number)
}

export function closeTicket(ticket: Ticket): void {
  forget(ticket.number)
  abandoned?.unregister(ticket)
}

export function isSeal(argument: unknown): boolean {
  if (!seal) return false
  if (typeof argument === 'string') {
    return argument === seal.digits || argument === seal.uuid || argument === seal.iso
  }
  return numberIn(argument) === seal.number
}

/** Prisma 6.10 hands an integer to the adapter as a bigint. */
function numberIn(argument: unknown): number {
  const isNumeric =
    typeof argument === 'number' || typeof argument === 'bigint' || argument instanceof Date
  return isNumeric ? Number(argument) : NaN
}

/** Whether a statement may need our SQL. An UPDATE by keys has no marker, and only its dummy tells. */
export function mayBeMarked(args: readonly unknown[]): boolean {
  if (seal && args.some(isSeal)) return true
  return updates.size > 0 && args.some((argument) => ticketFor(argument)?.update)
}

/** The open ticket whose number a statement's argument is. */
export function ticketFor(argument: unknown): Ticket | undefined {
  return open.get(decoded(argument))?.deref()
}

/** The open ticket that a marker with these two bounds names. */
export function ticketBetween(gt: unknown, lt: unknown): Ticket | undefined {
  const [first, second] = [decoded(gt), decoded(lt)]
  return open.get(first === second ? first : (first - UPPER_HALF) * HALF + second)?.deref()
}

/** The open ticket whose number stands, whole or in halves, at a position among some values. */
export function ticketAt(args: readonly unknown[], at: number): Ticket | undefined {
  const number = decoded(args[at])
  const isHalf = number >= UPPER_HALF && number < 2 * UPPER_HALF
  return isHalf ? ticketBetween(number, args[at + 1]) : ticketFor(number)
}

function decoded(argument: unknown): number {
  if (typeof argument !== 'string') return numberIn(argument)
  if (argument.startsWith(UUID_START)) return Number(`0x${argument.slice(UUID_START.length)}`)
  return Number.isNaN(Number(argument)) ? Date.parse(argument) : Number(argument)
}
