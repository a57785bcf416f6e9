import type { SqlDriverAdapterFactory } from '@prisma/client/runtime/client'
import {
  ExpressionifyError,
  expressionify,
  toWhere,
  type Model,
} from '../../../../runtime/entries/index.js'
import { withSql } from '../../../../runtime/entries/sql.js'
import { PrismaClient } from '../../generated/client/client.js'
import type { Query, Statement } from '../database/worker.js'
import type { Row } from '../models.js'
import type { Settings } from '../settings.js'
import type { Test } from './evaluate.js'

type TextMode = Settings['text']

const extend = (prisma: PrismaClient, text: TextMode) => prisma.$extends(expressionify({ text }))

export type Client = ReturnType<typeof extend>

export interface Clients {
  /** A client with `withSql` only if the predicate needs one. Throws if it is refused. */
  choose(model: Model, where: Test, text: TextMode): { client: Client; usesSql: boolean }
  /** Also gives the statements as the database got them. */
  record(find: () => Promise<Row[]>): Promise<{ rows: Row[]; statements: Statement[] }>
}

function readOnlyAdapter(queryRaw: Query): SqlDriverAdapterFactory {
  const names = { provider: 'postgres', adapterName: 'playground' } as const
  const refuse = () => Promise.reject(new Error('The database of the playground is read-only.'))
  const writes = { executeRaw: refuse, executeScript: refuse, startTransaction: refuse }
  return { ...names, connect: async () => ({ ...names, ...writes, queryRaw, async dispose() {} }) }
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
    choose(model, where, text) {
      const usesSql = needsSql(model, where, text)
      return { client: extend(usesSql ? sql : plain, text), usesSql }
    },
    async record(find) {
      statements = []
      return { rows: await find(), statements }
    },
  }
}
