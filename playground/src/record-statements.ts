import type { SqlDriverAdapterFactory } from '@prisma/client/runtime/client'

export interface Statement {
  readonly sql: string
  readonly args: readonly unknown[]
}

type Queryable = Pick<
  Awaited<ReturnType<SqlDriverAdapterFactory['connect']>>,
  'queryRaw' | 'executeRaw'
>

/** Logs what reaches the database. Prisma's own log shows a statement before `withSql` sees it. */
export function recordStatements(adapter: SqlDriverAdapterFactory): Statement[] {
  const statements: Statement[] = []
  const recorded = <Query extends Statement, Result>(send: (query: Query) => Result) => {
    return (query: Query): Result => {
      statements.push({ sql: query.sql, args: query.args })
      return send(query)
    }
  }
  const record = <T extends Queryable>(queryable: T): T => {
    queryable.queryRaw = recorded(queryable.queryRaw.bind(queryable))
    queryable.executeRaw = recorded(queryable.executeRaw.bind(queryable))
    return queryable
  }

  const connect = adapter.connect.bind(adapter)
  adapter.connect = async () => {
    const connection = record(await connect())
    const start = connection.startTransaction.bind(connection)
    connection.startTransaction = async (level) => record(await start(level))
    return connection
  }
  return statements
}
