import { expressionify } from 'prisma-expressionify'
import type { PrismaClient } from '../../prisma/generated/sqlite/client.js'

export const extend = (client: PrismaClient) => client.$extends(expressionify())
