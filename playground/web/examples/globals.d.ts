import type { Row } from 'prisma-expressionify'
import type { Client } from '../src/runner/clients.js'
import type { PrismaClient } from '../generated/client/client.js'

declare global {
  const db: Client
  type User = Row<PrismaClient['user']>
  type Post = Row<PrismaClient['post']>
  type Order = Row<PrismaClient['order']>
}
