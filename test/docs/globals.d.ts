import type { PrismaLibSql } from '@prisma/adapter-libsql'
import type * as generated from '../../prisma/generated/sqlite/client.js'
import type { extend } from './extend.js'

// What an example in the docs may use without importing it.
declare global {
  const adapter: PrismaLibSql
  const db: ReturnType<typeof extend>
  const PrismaClient: typeof generated.PrismaClient
  type PrismaClient = generated.PrismaClient
  type Category = generated.Category
  type Order = generated.Order
  type OrderItem = generated.OrderItem
  type OrderStatus = generated.OrderStatus
  type Post = generated.Post
  type Profile = generated.Profile
  type Refund = generated.Refund
  type Role = generated.Role
  type Sample = generated.Sample
  type Session = generated.Session
  type Tag = generated.Tag
  type User = generated.User
}
