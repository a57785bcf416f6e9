import type { SqlDriverAdapterFactory } from '@prisma/client/runtime/client'
import {
  ExpressionifyError,
  expressionify,
  toWhere,
  type Model,
  type Options,
} from '../../../../runtime/entries/index.js'
import { withSql } from '../../../../runtime/entries/sql.js'
import { PrismaClient } from '../../generated/client/client.js'
import type { Query, Statement } from '../database/worker.js'
import type { Row } from '../models.js'
import type { Settings } from '../settings.js'
import type { FoundQuery, Test } from './evaluate.js'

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

function needsSql(model: Model, where: Test, text: TextMode): boolean {
  try {
    toWhere(model, where, { text })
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
    choose({ model, where, data, computed }, text) {
      const usesSql = !!data || !!computed || needsSql(model, where, text)
      return { client: extend(usesSql ? sql : plain, { text, computed } as Options<{}>), usesSql }
    },
    async record(find) {
      statements = []
      return { rows: await find(), statements }
    },
  }
}
