import { and, asc, desc, expr, expressionify, not, or } from 'prisma-expressionify'
import { db, prisma, type Post, type User } from '../database.js'
import { isActive, isOver18, isPublished } from '../rules.js'
import { show } from '../show.js'

/** @expressionify */
function postCount(user: { posts: Post[] }): number {
  return user.posts.length
}

/** @expressionify */
function toCard(user: User & { posts: Post[] }) {
  return {
    name: user.name,
    active: isActive(user),
    titles: user.posts.filter(isPublished).map((post) => post.title),
  }
}

export async function queries(): Promise<void> {
  await show({
    title: 'Helpers inside an object filter, and in a nested selection',
    query: () =>
      db.user.findMany({
        where: { role: 'ADMIN', posts: { some: isPublished }, NOT: (u) => u.nick === 'amazing' },
        select: { name: true, posts: { where: isPublished, select: { title: true } } },
      }),
  })

  const hasDomain = (domain: string) => expr((user: User) => user.email.endsWith(domain))
  const isPartnerMinor = and(or(...['.org', '.net'].map(hasDomain)), not(isOver18))
  await show({
    title: 'A filter put together at run time',
    model: db.user,
    predicate: isPartnerMinor,
    query: () => db.user.findMany({ where: isPartnerMinor, select: (u) => u.email }),
  })

  const computing = prisma.$extends(expressionify({ computed: { user: { isOver18, postCount } } }))
  await show({
    title: 'Computed fields filter, sort and appear in the result',
    query: () =>
      computing.user.findMany({
        where: (u) => u.isOver18,
        orderBy: [desc((u) => u.postCount), asc((u) => u.name)],
        select: { name: true, postCount: true },
        take: 3,
      }),
  })

  await show({
    title: 'A projection fetches only what it reads',
    query: () => db.user.findMany({ where: { role: 'EDITOR' }, select: toCard }),
  })
}
