import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PrismaLibSql } from '@prisma/adapter-libsql'
import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { PrismaClient } from '../../prisma/generated/sqlite/client.js'
import { seed } from '../../prisma/seed.js'
import { recordStatements } from './record-statements.js'

export type * from '../../prisma/generated/sqlite/client.js'

const folder = mkdtempSync(join(tmpdir(), 'expressionify-playground-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
const adapter = new PrismaLibSql({ url: `file:${join(folder, 'app.db')}`, intMode: 'bigint' })

export const statements = recordStatements(adapter)

/** Without the extension, for examples that configure their own. */
export const prisma = new PrismaClient({ adapter: withSql(adapter) })

export const db = prisma.$extends(expressionify())

export async function createTablesAndRows(): Promise<void> {
  const connection = await adapter.connect()
  await connection.executeScript(readFileSync('prisma/migrations/sqlite.sql', 'utf8'))
  await connection.dispose()
  await seed(prisma, 'sqlite')
}
