import { PrismaLibSql } from '@prisma/adapter-libsql'
import { PrismaPg } from '@prisma/adapter-pg'

/** An adapter for a test database that does not record its statements. */
export function quietAdapter({ name, url }) {
  return name === 'sqlite' ? new PrismaLibSql({ url }) : new PrismaPg({ connectionString: url })
}

/** One pool for every client, so that no task gets a luckier connection. */
export async function sharedAdapter(database) {
  const factory = quietAdapter(database)
  const connection = await factory.connect()
  const { provider, adapterName } = factory
  return {
    adapter: { provider, adapterName, connect: async () => connection },
    dispose: () => connection.dispose(),
  }
}

export const DATABASES = {
  sqlite: 'SQLite',
  ...(process.env.TEST_POSTGRESQL_URL && { postgresql: 'PostgreSQL' }),
}
