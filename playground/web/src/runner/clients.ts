import type { SqlDriverAdapterFactory } from '@prisma/client/runtime/client'
import {
  ExpressionifyError,
  expressionify,
  explain,
  type Options,
} from '../../../../runtime/entries/index.js'
import { withSql } from '../../../../runtime/entries/sql.js'
import { PrismaClient } from '../../generated/client/client.js'
import type { Query, Statement } from '../database/worker.js'
import { delegateOf, type Row } from '../models.js'
import type { Settings } from '../settings.js'
import type { FoundQuery } from './evaluate.js'

type TextMode = Settings['text']

const extend = (prisma: PrismaClient, options: Options<{}>) =>
  prisma.$extends(expressionify(options))

export type Client = ReturnType<typeof extend>

export interface Clients {
  /** A client with `withSql` for an update or a computed field, or if the predicate needs one. Throws if it is refused. */
  choose(query: FoundQuery, text: TextMode): { client: Client; usesSql: boolean }
  /** Also gives the statements as the database got them. */
  record(find: () => Promise<Row[]>): Promise<{ rows: Row[]; statements: Statement[] }>
}

function readOnlyAdapter(queryRaw: Query): SqlDriverAdapterFactory {
  const names = { provider: 'postgres', adapterName: 'playground' } as const
  const refuse = () => Promise.reject(new Error('The database of the playground is read-only.'))
  const nothing = async () => {}
  const queryable = { ...names, queryRaw, executeRaw: refuse }
  // The database's worker puts each update in a transaction of its own, and rolls that back.
  const transaction = {
    ...queryable,
    options: { usePhantomQuery: true },
    commit: nothing,
    rollback: nothing,
  }
  const connection = {
    ...queryable,
    executeScript: refuse,
    startTransaction: async () => transaction,
    dispose: nothing,
  }
  return { ...names, connect: async () => connection }
}

function needsSql(client: Client, { model, where }: FoundQuery): boolean {
  try {
    explain(delegateOf(client, model), where as () => boolean)
    return false
  } catch (error) {
    if (error instanceof ExpressionifyError && error.code === 'needs-sql') return true
    throw error
  }
}

export async function createClients(query: Query): Promise<Clients> {
  let statements: Statement[] | undefined
  const adapter = readOnlyAdapter(async (statement) => {
    if (!statements) return { columnNames: [], columnTypes: [], rows: [] }
    statements.push(statement)
    return query(statement)
  })
  const plain = new PrismaClient({ adapter })
  const sql = new PrismaClient({ adapter: withSql(adapter) })
  // Prisma's first query is slow, and must not count against the user's time. These are not sent.
  await Promise.all([plain.user.findMany(), sql.user.findMany()])

  return {
    choose(found, text) {
      const restricted = (prisma: PrismaClient): Client =>
        found.restrictions.reduce(
          (db, { extension }) => db.$extends(extension as (db: unknown) => never) as never,
          extend(prisma, { text, computed: found.computed } as Options<{}>),
        )
      const client = restricted(plain)
      const usesSql = !!found.data || !!found.computed || needsSql(client, found)
      return { client: usesSql ? restricted(sql) : client, usesSql }
    },
    async record(find) {
      statements = []
      return { rows: await find(), statements }
    },
  }
}
