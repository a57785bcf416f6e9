import { expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll } from 'vitest'
import { useClient } from '../support.js'

/**
 * Chloé (3) sees the published posts and her own: all but 3 and 4. She sees every user but the
 * deleted Femi (6) and the unverified Bob (2) and Grace (7), and every tag but 'prisma' (2).
 */
export const asChloe = restrict({
  post: { read: (p) => p.published || p.authorId === 3, write: (p) => p.authorId === 3 },
  user: { read: (u) => u.deletedAt === null && u.verified !== false, update: (u) => u.id === 3 },
  tag: { read: (t) => t.name !== 'prisma', write: () => false },
  profile: { read: (p) => p.public },
})

/** `mine` is restricted, and `sql` is the same with `withSql`. */
export function useRestricted(name) {
  const context = useClient(name)
  beforeAll(() => {
    context.mine = context.db.$extends(asChloe)
    context.sql = context.newClient(withSql).$extends(expressionify()).$extends(asChloe)
  })
  return context
}
