import type { Embedder, Embedding, OrderEntry } from '../embedding.js'
import type { Model, ScalarField } from '../../ir/model.js'
import { partsOf, type Part } from '../../ir/filters/parts.js'
import { groupForSql } from '../../ir/filters/totals.js'
import { ExpressionifyError } from '../../ir/error.js'
import { UNKNOWN_SCOPE, type Scope } from '../../ir/filters/scope.js'
import { SQL_ONLY } from '../../normalize/sql-only.js'
import { ALWAYS, sql, type Sql } from '../../targets/sql/fragment.js'
import { filterSql, groupingSql, placeSql, renderFilter } from '../../targets/sql/sql.js'
import { sortKeySql, updateSql, type Circumstances } from '../../targets/sql/sql.js'
import { carrierOf, closeTicket, encoderFor, findCarrier, openTicket } from './tickets.js'
import { ticketBetween, type Content, type Ticket } from './tickets.js'
import { narrowed, type Args } from '../call/objects.js'
import { placeOf } from './cursor.js'
import { forJoin } from './joined.js'
import { fitToScope } from './scope.js'
import { steps } from './steps.js'
import { planOf } from './totals/plan.js'
import { withComputed } from './totals/results.js'
import { anyDummy, carrierIn } from './update.js'

/** Counts the statements that reach any wrapped adapter. */
export const traffic = { statements: 0 }

/** Prisma's errors for a marker left as it is: too large for its column, or no row for OrThrow. */
const UNREPLACED_MARKER_CODES: unknown[] = ['P2020', 'P2025']

export const embedder: Embedder = {
  sqlOnly: SQL_ONLY,
  open,
  steps,
  fitToScope: (call, embedding) => fitToScope(embedder, call, embedding),
  forJoin,
  group: groupForSql,
  show: (filter, row, text) => {
    carrierOf(row.model!)
    return renderFilter(filter, row, { text }, false)
  },
  markedBy: (condition) => ticketIn(condition)?.source,
  roleOf(condition) {
    const ticket = ticketIn(condition)
    if (!ticket) return undefined
    if (ticket.source) return ticket.readsTotals ? 'totals' : 'test'
    return ticket.readsTotals ? 'sortedTotals' : 'filler'
  },
}

function ticketIn(condition: unknown): Ticket | undefined {
  const { gt, lt } = (condition ?? {}) as { gt?: unknown; lt?: unknown }
  return gt === undefined ? undefined : ticketBetween(gt, lt)
}

function open(args?: Args): Embedding {
  const tickets: Ticket[] = []
  // Prisma answers these without a statement.
  const isIdle = args?.take === 0 || (Array.isArray(args?.data) && args.data.length === 0)
  const statementsBefore = isIdle ? NaN : traffic.statements
  let isProbed = false
  const isBypassed = (): boolean =>
    isProbed
      ? !tickets.some(({ isSeen }) => isSeen)
      : tickets.length > 0 && traffic.statements === statementsBefore

  const mark = (carrier: ScalarField, content: Content): Args => {
    const { ticket, where } = openTicket(carrier, content)
    tickets.push(ticket)
    return where
  }
  const release = (): void => tickets.splice(0).forEach(closeTicket)

  return {
    embed(filter, row, text) {
      const write = (scope: Scope): Content => {
        return { condition: filterSql(filter, row, { text, scope }), source: { filter, row } }
      }
      const content = write(UNKNOWN_SCOPE)
      return mark(carrierOf(row.model!), { ...content, write, readsTotals: hasTotals([filter]) })
    },
    orderBy(model, given, text, cursor) {
      const entries = withTiesBroken(model, given)
      const place = cursor && placeOf(model, entries, cursor)
      const write = (scope: Scope): Content & { orderBy: Args[] } => {
        const condition = place ? placeSql(place, model, { text, scope }) : ALWAYS
        return { condition, ...byCarrier(model, entries, { text, scope }) }
      }
      const { orderBy, ...content } = write(UNKNOWN_SCOPE)
      const values = entries.flatMap((entry) => ('plain' in entry ? [] : entry.value))
      const readsTotals = hasTotals(values)
      return { orderBy, where: mark(carrierOf(model), { ...content, write, readsTotals }) }
    },
    totals(settings, model, operation, given) {
      const { plan, args: rest } = planOf(settings, model, carrierOf(model), operation, given)
      const write = (scope: Scope): Content => {
        const parts = groupingSql(plan, { text: settings.text, scope })
        return { condition: ALWAYS, totals: { plan, parts } }
      }
      const readsTotals = hasTotals(plan.sources.flatMap((it) => [it.value, it.nullWhen]))
      const marker = mark(plan.carrier, { ...write(UNKNOWN_SCOPE), write, readsTotals })
      return {
        args: { ...rest, where: narrowed(rest.where, [marker]) },
        finish: (result) => (result === undefined ? result : withComputed(plan, result)),
      }
    },
    assign(update, data, text, call) {
      const { model } = update
      const scope = call.visible ? { ...UNKNOWN_SCOPE, visible: call.visible } : UNKNOWN_SCOPE
      const carrier = carrierIn(update, data)
      const [field, value] = carrier ? [carrier] : anyDummy(update)
      const columns = update.assignments.map((it) => it.field.column)
      const names = { table: model.table, columns, dummy: field.column }
      const where = mark(carrierOf(model), {
        condition: ALWAYS,
        update: { ...updateSql(update, { text, scope }), ...names, call },
      })
      return { where, dummy: [field.name, encoderFor(field)?.(tickets.at(-1)!.number) ?? value] }
    },
    refit(given, known, isRequired) {
      const { carrier, write, source } = ticketIn(given)!
      const scope = { ...known, required: isRequired ? source?.filter : undefined }
      return mark(carrier, { ...write!(scope), isRequired })[carrier.name]
    },
    hideRows(given, visible) {
      const { carrier, write: writeAll, readsTotals } = ticketIn(given)!
      if (!writeAll) return given
      const write = (scope: Scope): Content => writeAll({ ...scope, visible })
      return mark(carrier, { ...write(UNKNOWN_SCOPE), write, readsTotals })[carrier.name]
    },
    probe(model) {
      const carrier = findCarrier(model)
      if (isIdle || !carrier) return undefined
      isProbed = true
      return mark(carrier, { condition: ALWAYS })
    },
    async settle(query) {
      try {
        const result = await query
        // A call gets no result if an earlier one of its batch has failed.
        if (result !== undefined && isBypassed()) throw bypassed()
        return result
      } catch (error) {
        const code = (error as { code?: unknown } | undefined)?.code
        if (UNREPLACED_MARKER_CODES.includes(code) && isBypassed()) throw bypassed()
        throw tickets.find(({ failure }) => failure)?.failure ?? error
      } finally {
        release()
      }
    },
    release,
  }
}

function hasTotals(parts: readonly Part[]): boolean {
  const nodes = new Set(parts)
  for (const node of nodes) {
    if ('list' in node) return true
    for (const part of partsOf(node)) nodes.add(part)
  }
  return false
}

/** Computed keys often tie, and pages would then overlap. */
function withTiesBroken({ key, fields }: Model, entries: readonly OrderEntry[]): OrderEntry[] {
  const isSorted = (name: string): boolean =>
    entries.some((entry) => 'plain' in entry && name in entry.plain)
  const names = key.filter((name) => fields.has(name) && !isSorted(name))
  return [...entries, ...names.map((name) => ({ plain: { [name]: 'asc' } }))]
}

/** Prisma sorts by the carrier in place of each computed key, and reverses it for a negative take. */
function byCarrier(
  model: Model,
  entries: readonly OrderEntry[],
  circumstances: Circumstances,
): { orderBy: Args[]; keys: (Sql | undefined)[] } {
  const carrier = carrierOf(model).name
  const orderBy: Args[] = []
  const keys: (Sql | undefined)[] = []
  const add = (entry: Args, key?: Sql): void => {
    orderBy.push(entry)
    if (entry[carrier] !== undefined) keys.push(key)
  }
  for (const entry of entries) {
    if ('plain' in entry) add(entry.plain)
    else {
      const key = sortKeySql(entry, model, circumstances)
      const nullsOrder = entry.nulls === 'first' ? 'desc' : 'asc'
      if (entry.nulls) add({ [carrier]: nullsOrder }, sql`((${key}) IS NULL)`)
      add({ [carrier]: entry.direction }, key)
    }
  }
  return { orderBy, keys }
}

function bypassed(): ExpressionifyError {
  return new ExpressionifyError(
    'sql-marker',
    'The query needs SQL, but it was answered without reaching an adapter from withSql().',
    'If an extension sends queries to another client, such as a replica, wrap its adapter too.',
  )
}
