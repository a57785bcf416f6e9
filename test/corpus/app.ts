// What the application around the corpus provides: row types, a logger, errors and settings.
import type { Prisma } from '../../prisma/generated/sqlite/client.js'

export type User = Prisma.UserGetPayload<{
  include: {
    profile: true
    manager: true
    reports: true
    posts: true
    orders: true
    sessions: true
    _count: true
  }
}>
export type Post = Prisma.PostGetPayload<{
  include: { author: { include: { profile: true } }; category: true; tags: true; _count: true }
}>
export type Order = Prisma.OrderGetPayload<{
  include: { customer: true; items: { include: { refunds: true } }; _count: true }
}>
export type OrderItem = Prisma.OrderItemGetPayload<{ include: { order: true; refunds: true } }>
export type Session = Prisma.SessionGetPayload<{ include: { user: true } }>
export type Profile = Prisma.ProfileGetPayload<{ include: { user: true } }>

export interface Viewer {
  id: number
  role: User['role']
  email: string
  permissions: string[]
}

export const logger = {
  debug(..._details: unknown[]): void {},
  warn(..._details: unknown[]): void {},
}

export function assertNever(value: never): never {
  throw new Error(`Unhandled value: ${String(value)}`)
}

export const config = {
  billing: { freeShippingThreshold: 50, refundWindowDays: 30, taxRate: 0.2 },
  auth: { companyDomain: 'example.com', requireVerification: true },
  trialDays: 14,
}
