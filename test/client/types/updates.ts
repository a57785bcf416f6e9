import { expr } from 'prisma-expressionify'
import { Prisma } from '../../../prisma/generated/postgresql/client.js'
import { computing, db, late, type Post, type User } from './client.js'

const where = { id: 1 }
const older = (user: User) => ({ age: (user.age ?? 0) + 1 })
const bumped = (post: Post) => ({ views: post.views + 1 })
declare const maybe: typeof older | Prisma.UserUpdateInput

void db.user.updateMany({ data: older })
void db.user.update({ where, data: maybe })
void db.user.update({ where, data: expr((u: User) => ({ name: u.email })) })
void db.user.update({ where, data: (u) => ({ nick: u.name, name: u.nick ?? undefined }) })
void db.user.update({
  where,
  data: (u) => ({ age: u.posts.length, role: u.active ? 'ADMIN' : 'USER' }),
})
void db.user.update({ where, data: (u) => (u.active ? { age: null } : { score: 1, managerId: 2 }) })
void db.user.update({ where, data: (u) => u.active && { deletedAt: new Date() } })
void db.user.update({ where, data: (u) => ({ ...u, ...(u.active && { score: 1 }) }) })
void db.user.update({ where, data: () => ({ settings: { tags: ['a'] } }) })
void db.post.updateMany({ data: () => ({ keywords: ['a'] }) })
void db.order.updateMany({ data: (o) => ({ total: o.total.toNumber() * 2 }) })
void db.sample.updateMany({ data: (s) => ({ big: s.int, decimal: s.decimalOpt ?? '1.5' }) })
void db.category.upsert({
  where: { slug: 'a' },
  create: { slug: 'a', name: '' },
  update: (c) => ({ name: c.slug }),
})
void computing.user.updateMany({ data: (u) => ({ active: u.isAdult }) })
void late.user.updateMany({ data: (u) => ({ score: u.score * 2 }) })

export const names: Promise<{ name: string }[]> = db.user.updateManyAndReturn({
  data: (u) => ({ name: u.email }),
  select: { name: true },
})
export const counted: Promise<{ count: number }> = db.post.updateMany({ data: bumped })
export const posts: Promise<Post[]> = db.user.update({ where, data: older }).posts()

// @ts-expect-error: no such column
void db.user.update({ where, data: (u) => ({ name: u.email, nmae: u.email }) })
// @ts-expect-error: no such column, in one arm
void db.user.updateMany({ data: (u) => (u.active ? { age: 1 } : { agee: 2 }) })
// @ts-expect-error: text for a number
void db.user.update({ where, data: (u) => ({ age: u.name }) })
// @ts-expect-error: null for a required column
void db.user.update({ where, data: (u) => ({ name: u.nick }) })
// @ts-expect-error: a stranger to the enum
void db.user.update({ where, data: () => ({ role: 'OWNER' }) })
// @ts-expect-error: Prisma's operators are no values
void db.user.update({ where, data: () => ({ age: { increment: 1 } }) })
// @ts-expect-error: a relation
void db.user.update({ where, data: (u) => ({ manager: u.manager }) })
// @ts-expect-error: a computed field
void computing.user.update({ where, data: () => ({ isAdult: true }) })
// @ts-expect-error: no object
void db.user.update({ where, data: (u) => u.name })
// @ts-expect-error: a promise
void db.user.update({ where, data: async (u) => ({ name: u.email }) })
// @ts-expect-error: a function of another model
void db.user.update({ where, data: bumped })
// @ts-expect-error: the same mistakes in an upsert
void db.tag.upsert({ where, create: { name: '' }, update: (t) => ({ name: t.id }) })
// @ts-expect-error: and through an extension that was made apart
void late.user.updateMany({ data: (u) => ({ score: u.name }) })
// @ts-expect-error: a new row has no old one
void db.post.create({ data: bumped })
