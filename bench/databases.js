import { PrismaLibSql } from '@prisma/adapter-libsql'
import { PrismaPg } from '@prisma/adapter-pg'

/** An adapter for a test database that does not record its statements. */
export function quietAdapter({ name, url }) {
  return name === 'sqlite' ? new PrismaLibSql({ url }) : new PrismaPg({ connectionString: url })
}

export const DATABASES = {
  sqlite: 'SQLite',
  ...(process.env.TEST_POSTGRESQL_URL && { postgresql: 'PostgreSQL' }),
}
