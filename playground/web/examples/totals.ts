// A computed field stands where a column can. One
// statement groups the rows and adds them up.
import { expr, expressionify } from 'prisma-expressionify'

const band = expr((u: User) => ((u.age ?? 0) >= 18 ? 'adult' : 'other'))
const views = expr((u: User) =>
  u.posts.reduce((n, p) => n + p.views, 0),
)

const computed = { user: { band, views } }

await db.$extends(expressionify({ computed })).user.groupBy({
  where: (u) => u.active,
  by: ['band'],
  _count: true,
  _sum: { views: true },
})
