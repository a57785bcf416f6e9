// How our SQL gets into Prisma's statement:
//
// 1. `embedder.ts` has it written, files it in `tickets.ts`, and gives Prisma a marker in its place.
// 2. This file sees each statement on its way to the driver, and picks out those with a marker.
// 3. `statement.ts` reads one, and `markers.ts` replaces its markers.
// 4. `update.ts` and `totals/` change more of it, for computed values and for computed fields.

import { ExpressionifyError } from '../../ir/error.js'
import { findDialect } from '../../targets/sql/sql.js'
import { EMBEDDER } from '../embedding.js'
import { embedder, traffic } from './embedder.js'
import { replaceMarkers } from './markers.js'
import { requireOrderly, tokensOf, writeSql, writeTokens } from './statement.js'
import type { Destination, Statement } from './statement.js'
import { mayBeMarked, ticketAt, type Ticket } from './tickets.js'
import { reshape } from './totals/reshape.js'
import { setAside, type ResultSet } from './totals/results.js'
import { rewriteUpdate } from './update.js'

/** What `new PrismaClient({ adapter })` takes. */
export interface DriverAdapter {
  readonly provider: string
  connect(): Promise<object>
}

interface Queryable {
  queryRaw(statement: Statement): Promise<unknown>
  executeRaw(statement: Statement): Promise<unknown>
  startTransaction?(...args: unknown[]): Promise<Queryable>
  getConnectionInfo?(): { schemaName?: string | undefined }
}

type Send = (statement: Statement) => Promise<unknown>

/**
 * Wraps a driver adapter so that conditions and sort keys beyond Prisma's `where` run as SQL inside
 * Prisma's own statement. Every other statement passes through untouched.
 *
 * @example
 * const db = new PrismaClient({ adapter: withSql(adapter) }).$extends(expressionify())
 * await db.user.findMany({ where: (u) => u.posts.length > 3 })
 */
export function withSql<Adapter extends DriverAdapter>(adapter: Adapter): Adapter {
  if (typeof adapter?.connect !== 'function') {
    throw new ExpressionifyError(
      'invalid-argument',
      'withSql() takes a Prisma driver adapter.',
      'Write new PrismaClient({ adapter: withSql(new PrismaPg({ connectionString })) }).',
    )
  }
  const dialect = findDialect(adapter.provider === 'postgres' ? 'postgresql' : adapter.provider)
  if (!dialect) {
    throw new ExpressionifyError(
      'unsupported-operation',
      `There is no SQL target for the provider "${adapter.provider}".`,
      'SQL is written for PostgreSQL, SQLite and MySQL. Give Prisma the adapter without withSql().',
    )
  }
  if (EMBEDDER in adapter) return adapter
  return overriding(adapter, {
    [EMBEDDER]: embedder,
    async connect() {
      const connection = (await adapter.connect()) as Queryable
      const { schemaName } = connection.getConnectionInfo?.() ?? {}
      // Prisma names the schema even where the search path would find another.
      const namespace = dialect.defaultNamespace && (schemaName ?? dialect.defaultNamespace)
      return rewriting(connection, { dialect, namespace })
    },
  })
}

function rewriting(inner: Queryable, to: Destination): Queryable {
  const sender = (method: 'queryRaw' | 'executeRaw') => (statement: Statement) => {
    traffic.statements++
    const { args } = statement
    if (!mayBeMarked(args)) return inner[method](statement)
    const tickets = args.flatMap((_, at) => ticketAt(args, at) ?? [])
    const fail = (error: unknown): Promise<never> => {
      for (const ticket of tickets) ticket.failure = error
      return Promise.reject(error)
    }
    const send: Send = (written) =>
      inner[method](written).catch((error: unknown) => {
        const ours = to.dialect.explain?.(error)
        return ours ? fail(ours) : Promise.reject(error)
      })
    try {
      return sendMarked(send, statement, tickets, to)
    } catch (error) {
      return fail(error)
    }
  }
  return overriding(inner, {
    queryRaw: sender('queryRaw'),
    executeRaw: sender('executeRaw'),
    ...(inner.startTransaction && {
      startTransaction: async (...args: unknown[]) =>
        rewriting(await inner.startTransaction!(...args), to),
    }),
  })
}

/** Throws at once if the statement cannot be rewritten. */
function sendMarked(
  send: Send,
  given: Statement,
  tickets: Ticket[],
  to: Destination,
): Promise<unknown> {
  const read = tokensOf(given)
  const tokens = replaceMarkers(read, given, to.dialect)
  const ticket = tickets.find((it) => it.totals ?? it.update)
  // A user's own value may happen to equal the seal.
  if (!ticket && !tokens.some(({ ours }) => ours)) return send(given)
  requireOrderly(read, given, to.dialect)
  if (ticket?.totals) {
    const { plan, parts } = ticket.totals
    const { statement, counter } = reshape(tokens, { plan, parts, args: given.args })
    const sent = send(writeSql(statement, given, to))
    return sent.then((result) => setAside(result as ResultSet, plan, counter))
  }
  if (!ticket?.update) return send(writeTokens(tokens, given, to))
  const { call, explain } = ticket.update
  const update = rewriteUpdate(tokens, given, ticket, to)
  return send(update ?? writeTokens(tokens, given, to)).then(
    (result) => {
      if (update) call.hasWritten = true
      return result
    },
    (error: unknown) => {
      ticket.failure ??= explain(error)
      throw error
    },
  )
}

/** Leaves `inner` as it is. Its other methods run on it, since adapters have private fields. */
function overriding<Inner extends object>(
  inner: Inner,
  overrides: Record<PropertyKey, unknown>,
): Inner {
  const fallback = new Proxy(inner, {
    get(target, key) {
      const value: unknown = Reflect.get(target, key)
      return typeof value === 'function' && key !== 'constructor' ? value.bind(target) : value
    },
  })
  return Object.create(fallback, Object.getOwnPropertyDescriptors(overrides)) as Inner
}
