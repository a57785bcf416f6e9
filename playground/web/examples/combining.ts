import { and, expr, not, or } from 'prisma-expressionify'

const isActive = expr((u: User) => u.active && !u.deletedAt)
const isAdmin = expr((u: User) => u.role === 'ADMIN')
const hasBio = expr((u: User) => Boolean(u.profile?.bio))

// The result is a function too: needsBio(someUser) works.
const needsBio = and(isActive, not(or(isAdmin, hasBio)))

await db.user.findMany({ where: needsBio })
