import { EMBEDDER } from '../embedding.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Dialect } from '../../targets/sql/template/context.js'
import { isStackOverflow, nestedTooDeeply } from '../../targets/sql/template/nesting.js'
import { embedder, traffic } from './embedder.js'
import { rewrite, type Statement } from './rewrite.js'
import { hasSeal, hasStandIn, ticketAt } from './tickets.js'
import { sendTotals } from './totals/send.js'
import { sendUpdate } from './updates/send.js'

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

type Method = 'queryRaw' | 'executeRaw'

const DIALECTS = new Map<unknown, Dialect>([
  ['postgres', 'postgresql'],
  ['sqlite', 'sqlite'],
  ['mysql', 'mysql'],
])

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
  const dialect = DIALECTS.get(adapter.provider)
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
      const namespace = dialect === 'postgresql' ? (schemaName ?? 'public') : undefined
      return rewriting(connection, dialect, namespace)
    },
  })
}

function rewriting(inner: Queryable, dialect: Dialect, namespace: string | undefined): Queryable {
  const sendMarked = (method: Method, statement: Statement): Promise<unknown> => {
    const tickets = statement.args.flatMap((_, at) => ticketAt(statement.args, at) ?? [])
    const fail = (error: unknown): Promise<never> => {
      for (const ticket of tickets) ticket.failure = error
      return Promise.reject(error)
    }
    const run = (written: Statement): Promise<unknown> =>
      inner[method](written).catch((error: unknown) =>
        isStackOverflow(error) ? fail(nestedTooDeeply()) : Promise.reject(error),
      )
    try {
      const rewritten = rewrite(statement, dialect, namespace)
      const ticket = tickets.find((it) => it.totals ?? it.setting)
      if (!ticket) return run(rewritten)
      return (ticket.setting ? sendUpdate : sendTotals)(run, rewritten, ticket, namespace)
    } catch (error) {
      return fail(error)
    }
  }
  const sender = (method: Method) => (statement: Statement) => {
    traffic.statements++
    const isMarked = hasSeal(statement.args) || hasStandIn(statement.args)
    return isMarked ? sendMarked(method, statement) : inner[method](statement)
  }
  return overriding(inner, {
    queryRaw: sender('queryRaw'),
    executeRaw: sender('executeRaw'),
    ...(inner.startTransaction && {
      startTransaction: async (...args: unknown[]) =>
        rewriting(await inner.startTransaction!(...args), dialect, namespace),
    }),
  })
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
