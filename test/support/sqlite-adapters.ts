// Two SQLite adapters that the tests cannot install, rebuilt over libSQL's with the names and the
// behaviour that they have in Prisma 7.10. Each takes the libSQL adapter of a test database.

export const statement = (sql) => ({ sql, args: [], argTypes: [] })

function adapterOver(libSql, adapterName, methodsOf) {
  const names = { provider: 'sqlite', adapterName }
  return {
    ...names,
    async connect() {
      const connection = await libSql.connect()
      const queryable = {
        ...names,
        queryRaw: (query) => connection.queryRaw(query),
        executeRaw: (query) => connection.executeRaw(query),
      }
      return { ...queryable, dispose: () => connection.dispose(), ...methodsOf(queryable) }
    },
  }
}

/**
 * One connection, whose lock only transactions take. A query that is sent beside an open
 * transaction becomes part of it.
 */
export function likeBetterSqlite3(libSql) {
  return adapterOver(libSql, '@prisma/adapter-better-sqlite3', (queryable) => {
    const run = async (sql) => void (await queryable.executeRaw(statement(sql)))
    let lastInLine = Promise.resolve()
    return {
      async startTransaction() {
        const ahead = lastInLine
        let unlock
        lastInLine = new Promise((resolve) => (unlock = resolve))
        await ahead
        await run('BEGIN')
        return {
          ...queryable,
          // Prisma sends COMMIT and ROLLBACK as statements, and then calls the method.
          options: { usePhantomQuery: false },
          commit: async () => unlock(),
          rollback: async () => unlock(),
          createSavepoint: (name) => run(`SAVEPOINT ${name}`),
          rollbackToSavepoint: (name) => run(`ROLLBACK TO ${name}`),
          releaseSavepoint: (name) => run(`RELEASE SAVEPOINT ${name}`),
        }
      },
    }
  })
}

/** Accepts transactions and savepoints, and ignores them: each statement is committed at once. */
export function likeD1Http(libSql) {
  const ignore = async () => {}
  return adapterOver(libSql, '@prisma/adapter-d1-http', (queryable) => ({
    getConnectionInfo: () => ({ maxBindValues: 98, supportsRelationJoins: false }),
    startTransaction: async () => ({
      ...queryable,
      options: { usePhantomQuery: true },
      commit: ignore,
      rollback: ignore,
      createSavepoint: ignore,
      rollbackToSavepoint: ignore,
      releaseSavepoint: ignore,
    }),
  }))
}
