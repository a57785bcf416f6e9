import type { Embedder, Embedding, OrderEntry } from '../embedding.js'
import type { Filter, Row } from '../../ir/filter.js'
import type { Model, ScalarField } from '../../ir/model.js'
import { partsOf, type Part } from '../../ir/filters/parts.js'
import { ExpressionifyError } from '../../ir/error.js'
import { condition } from '../../targets/sql/render/condition.js'
import {
  ALWAYS,
  createContext,
  piecesOf,
  type Context,
  type TextMode,
} from '../../targets/sql/template/context.js'
import { UNKNOWN_SCOPE, type Scope } from '../../ir/filters/scope.js'
import { withinStack } from '../../targets/sql/template/nesting.js'
import { ROW_HOLE, tableHole } from './rewrite.js'
import { sortKey } from '../../targets/sql/render/sort-key.js'
import { renderFilter } from '../../targets/sql/sql.js'
import {
  carrierOf,
  closeTicket,
  encoderFor,
  findCarrier,
  openTicket,
  ticketBetween,
  type Content,
  type Pieces,
  type Ticket,
} from './tickets.js'
import { isGiven, narrowed } from '../arguments/objects.js'
import { atOrBeyond, placeOf } from './cursor.js'
import { planOf } from './totals/plan.js'
import type { SetAside } from './totals/measure.js'
import { withComputed } from './totals/results.js'
import { writeTotals } from './totals/sql.js'
import { settingOf } from './updates/setting.js'
import { anyStandIn, carrierIn } from './updates/stand-in.js'

/** Counts the statements that reach any wrapped adapter. */
export const traffic = { statements: 0 }

/** Prisma's errors for a marker left as it is: too large for its column, or no row for OrThrow. */
const UNREPLACED_MARKER_CODES: unknown[] = ['P2020', 'P2025']

export const embedder: Embedder = {
  open,
  show: (filter, row, text) => {
    carrierOf(row.model!)
    const { sql, values } = renderFilter(filter, row, { text }, false)
    return { sql, values }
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

function open(args?: Record<string, unknown>): Embedding {
  const tickets: Ticket[] = []
  // Prisma answers these without a statement.
  const isIdle = args?.take === 0 || (Array.isArray(args?.data) && args.data.length === 0)
  const statementsBefore = isIdle ? NaN : traffic.statements
  let isProbed = false
  const isBypassed = (): boolean =>
    isProbed
      ? !tickets.some(({ isSeen }) => isSeen)
      : tickets.length > 0 && traffic.statements === statementsBefore

  const mark = (carrier: ScalarField, content: Content): Record<string, unknown> => {
    const { ticket, where } = openTicket(carrier, content)
    tickets.push(ticket)
    return where
  }
  const release = (): void => tickets.splice(0).forEach(closeTicket)

  return {
    embed(filter: Filter, row: Row, text: TextMode) {
      const write = (scope: Scope): Content => {
        const context = contextFor(row, text, scope)
        const pieces = piecesOf(
          context,
          withinStack(context, () => condition(context, filter)),
        )
        const { dialect, values } = context
        return { dialect, values, condition: pieces, source: { filter, row } }
      }
      const content = write(UNKNOWN_SCOPE)
      return mark(carrierOf(row.model!), { ...content, write, readsTotals: hasTotals([filter]) })
    },
    orderBy(model, given, text, cursor) {
      const entries = withTiesBroken(model, given)
      const place = cursor && placeOf(model, entries, cursor)
      const write = (scope: Scope): Content & { orderBy: Record<string, unknown>[] } => {
        const context = contextFor({ id: 0, model }, text, scope)
        const { dialect, values } = context
        const test = place ? withinStack(context, () => atOrBeyond(context, model, place)) : ALWAYS
        const pieces = piecesOf(context, test)
        return { dialect, values, condition: pieces, ...standIns(context, model, entries) }
      }
      const { orderBy, ...content } = write(UNKNOWN_SCOPE)
      const values = entries.flatMap((entry) => ('plain' in entry ? [] : entry.value))
      const readsTotals = hasTotals(values)
      return { orderBy, where: mark(carrierOf(model), { ...content, write, readsTotals }) }
    },
    totals(settings, model, operation, given) {
      const { plan, args: rest } = planOf(settings, model, carrierOf(model), operation, given)
      const aside: SetAside = {}
      const write = (scope: Scope): Content => {
        const context = contextFor({ id: 0, model }, settings.text, scope)
        context.onlyReads = true
        const { dialect, values } = context
        const totals = { sql: writeTotals(context, plan), aside }
        return { dialect, values, condition: [ALWAYS], totals }
      }
      const readsTotals = hasTotals(plan.sources.flatMap((it) => [it.value, it.nullWhen]))
      const marker = mark(plan.carrier, { ...write(UNKNOWN_SCOPE), write, readsTotals })
      return {
        args: { ...rest, where: narrowed(rest.where, [marker]) },
        finish: (result) =>
          result === undefined ? result : withComputed(settings, plan, aside, result),
      }
    },
    assign(update, data, text, call) {
      const { model } = update
      const scope = { ...UNKNOWN_SCOPE, ...(call.visible && { visible: call.visible }) }
      const context = contextFor({ id: 0, model }, text, scope)
      const carrier = carrierIn(update, data)
      const [field, value] = carrier ? [carrier] : anyStandIn(update)
      const setting = settingOf(context, update, field, call)
      const { dialect, values } = context
      const where = mark(carrierOf(model), { dialect, values, condition: [ALWAYS], setting })
      return { where, standIn: [field.name, encoderFor(field)?.(tickets.at(-1)!.number) ?? value] }
    },
    refit(given, known, isRequired) {
      const { carrier, write, source } = ticketIn(given)!
      const scope = { ...known, alias: ROW_HOLE, required: isRequired ? source?.filter : undefined }
      return mark(carrier, { ...write!(scope), isRequired })[carrier.name]
    },
    hideRows(given, visible) {
      const { carrier, write: writeAll, readsTotals } = ticketIn(given)!
      if (!writeAll) return given
      const write = (scope: Scope): Content => writeAll({ ...scope, visible })
      return mark(carrier, { ...write(UNKNOWN_SCOPE), write, readsTotals })[carrier.name]
    },
    probe(model) {
      if (isIdle || !findCarrier(model)) return undefined
      isProbed = true
      const { dialect } = contextFor({ id: 0, model }, 'collation', UNKNOWN_SCOPE)
      return mark(carrierOf(model), { dialect, values: [], condition: [ALWAYS] })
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

function contextFor(row: Row, text: TextMode, scope: Scope): Context {
  const context = createContext(row.model!, text, tableHole)
  context.rows[row.id] = ROW_HOLE
  context.scope = scope
  const { visible } = scope
  if (visible) context.guard = (model, alias) => guardOf(context, visible(model), alias)
  return context
}

/** A rule sees the true data, and nothing of the SQL around it. */
function guardOf(context: Context, rule: Filter | undefined, alias: string): string | undefined {
  if (!rule) return undefined
  const own = {
    ...context,
    rows: [alias],
    scope: UNKNOWN_SCOPE,
    totals: undefined,
    guard: undefined,
  }
  const sql = condition(own, rule)
  context.aliases = own.aliases
  return sql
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
    entries.some((entry) => 'plain' in entry && isGiven(entry.plain[name]))
  const names = key.filter((name) => fields.has(name) && !isSorted(name))
  return [...entries, ...names.map((name) => ({ plain: { [name]: 'asc' } }))]
}

/** Prisma sorts by the carrier in place of each computed key, and reverses it for a negative take. */
function standIns(
  context: Context,
  model: Model,
  entries: readonly OrderEntry[],
): { orderBy: Record<string, unknown>[]; keys: (Pieces | undefined)[] } {
  const carrier = carrierOf(model).name
  const orderBy: Record<string, unknown>[] = []
  const keys: (Pieces | undefined)[] = []
  const addPlain = (plain: Record<string, unknown>): void => {
    orderBy.push(plain)
    if (plain[carrier] !== undefined) keys.push(undefined)
  }
  for (const entry of entries) {
    if ('plain' in entry) addPlain(entry.plain)
    else {
      const key = withinStack(context, () => sortKey(context, entry.value, entry.nullWhen))
      if (entry.nulls) {
        orderBy.push({ [carrier]: entry.nulls === 'first' ? 'desc' : 'asc' })
        keys.push(piecesOf(context, `((${key}) IS NULL)`))
      }
      orderBy.push({ [carrier]: entry.direction })
      keys.push(piecesOf(context, key))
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
