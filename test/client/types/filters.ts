import { and, expr, not, or, type Predicate, type Row } from 'prisma-expressionify'
import { expectTypeOf } from 'vitest'
import type { Prisma, PrismaClient } from '../../../prisma/generated/postgresql/client.js'
import { computing, db, isActive, isAdult, isAuthor, isNamed, isPublished } from './client.js'
import type { Post, User } from './client.js'

// Lambdas need no annotation in any position.
db.user.findMany({ where: (u) => expectTypeOf(u.age).toEqualTypeOf<number | null>() && true })
db.user.findFirst({ where: (u) => u.posts.some((p) => p.author.profile?.bio === u.name) })
db.user.findFirstOrThrow({ where: (u) => u.nick })
db.user.findMany({ where: (u) => u.profile && u.deletedAt && u.settings })
db.user.count({ where: (u) => u.active })
db.user.aggregate({ where: (u) => u.active, _avg: { age: true } })
db.user.groupBy({ where: (u) => u.active, by: ['role'], _count: true })
db.user.updateMany({ where: (u) => u.active, data: { age: 1 } })
db.user.updateManyAndReturn({ where: (u) => u.active, data: { age: 1 } })
db.user.deleteMany({ where: (u) => u.active })
db.user.findUnique({ where: { id: 1, AND: (u) => u.active } })
db.user.update({ where: { email: 'a', AND: [(u) => u.active] }, data: {} })
db.user.delete({ where: { id: 1, NOT: (u) => u.active } })
db.tag.upsert({ where: { id: 1, AND: (t) => t.posts.length }, create: { name: 'a' }, update: {} })
db.user.findMany({
  where: {
    name: 'Ada',
    OR: [(u) => u.active, { age: 3 }, { NOT: (u) => u.active }],
    posts: { some: (p) => p.published, every: { tags: { none: (t) => t.name === 'a' } } },
    profile: { is: (p) => p.public, isNot: (p) => p.bio },
    manager: (m) => m.active,
  },
  include: {
    posts: { where: (p) => p.published, include: { tags: { where: (t) => t.id > 1 } } },
    profile: { where: (p) => p.public },
    _count: { select: { posts: { where: (p) => p.published } } },
  },
})
db.user.update({
  where: { id: 1 },
  data: {
    posts: {
      updateMany: { where: (p) => p.published, data: { views: 0 } },
      deleteMany: [(p) => p.published],
      update: {
        where: { id: 1, AND: (p) => p.published },
        data: { category: { disconnect: (c) => c.slug } },
      },
      connect: { id: 1, AND: (p) => p.published },
    },
    profile: { update: { where: (p) => p.public, data: { bio: '' } }, delete: (p) => p.public },
  },
})
db.post.create({ data: { title: '', author: { connect: { id: 1, AND: (u) => u.active } } } })
db.post
  .findUnique({ where: { id: 1 } })
  .author()
  .posts({ where: (p) => p.published })
db.$transaction((tx) => tx.user.findMany({ where: (u) => u.active }))
db.$transaction([db.user.findFirst({ where: (u) => u.active }), db.post.count()])
computing.post.findMany({ where: (p) => p.author.isAdult && p.author.label.startsWith('A') })

// Helpers may ask for any part of the row.
for (const where of [isAdult, isActive, isAuthor]) db.user.findMany({ where })
const hasHit = expr((user: Row<PrismaClient['user']>) => user.posts.some((p) => p.tags.length))
db.user.findMany({ where: hasHit })

// Composition
db.user.findMany({
  where: and(
    isAdult,
    (u) => u.posts.length,
    or(
      isActive,
      not((u) => u.profile),
    ),
  ),
})
db.user.findMany({ where: { posts: { some: or(isPublished, (p) => p.author.active) } } })
const parts: Predicate<User>[] = [isAdult, (u) => u.active]
db.user.findMany({ where: and(...parts) })
db.user.findMany({ where: and() })
const rule = and(isActive, isNamed, not(isAuthor))
db.user.findMany({ where: rule })
declare const users: User[]
expectTypeOf(users.filter(or(isAdult, (u) => u.active))).toEqualTypeOf<User[]>()
const mixed = and(isAdult, (u) => u.active)
expectTypeOf(mixed).toEqualTypeOf<(row: User) => boolean>()
// @ts-expect-error: these rows have no posts
users.filter(rule)

// Prisma's own input types are still accepted.
declare const anything: any
db.user.findMany({ where: anything })
db.user.findMany({ where: { profile: anything, OR: [anything] }, include: anything })
db.user.findMany(anything)
declare const input: Prisma.UserWhereInput
declare const args: Prisma.UserFindManyArgs
declare const data: Prisma.UserUpdateInput
db.user.findMany({ where: { AND: [input, isAdult] } })
db.user.findMany(args)
db.user.update({ where: { id: 1 }, data })

// @ts-expect-error: a predicate for another model
db.user.findMany({ where: isPublished })
// @ts-expect-error: a predicate for another model, nested
db.user.findMany({ where: { posts: { some: isAdult } } })
// @ts-expect-error: a predicate for another model, in a list
db.user.findMany({ where: { OR: [isAdult, isPublished] } })
// @ts-expect-error: a predicate for another model, in a to-one filter
db.user.findMany({ where: { profile: isAdult } })
// @ts-expect-error: a predicate for another model, combined
db.user.findMany({ where: and(isAdult, isPublished) })
// @ts-expect-error: a predicate for another model, in a selection
db.user.findMany({ include: { posts: { where: isAdult } } })
// @ts-expect-error: a misspelt field
db.user.findMany({ where: (u) => u.agee })
// @ts-expect-error: a computed field that this client lacks
db.user.findMany({ where: (u) => u.isAdult })
// @ts-expect-error: an async predicate
db.user.findMany({ where: async (u) => u.active })
// @ts-expect-error: an async predicate, combined
not(async (post: Post) => post.published)
// @ts-expect-error: a predicate is no unique key
db.user.findUnique({ where: isAdult })
// @ts-expect-error: a list needs some, every or none
db.user.findMany({ where: { posts: isPublished } })
// @ts-expect-error: a predicate is no argument object
db.user.deleteMany(isAdult)

// @ts-expect-error: an unknown argument
db.user.findMany({ where: isAdult, tke: 1 })
// @ts-expect-error: an unknown key in a filter
db.user.findMany({ where: { name: 'a', nmae: 'a' } })
// @ts-expect-error: an unknown key beside a predicate, nested
db.user.findMany({ where: { AND: [isAdult, { posts: { some: { id: 1, titel: 'a' } } }] } })
// @ts-expect-error: a value of the wrong type
db.user.findMany({ where: { age: 'a' } })
// @ts-expect-error: an unknown key in a selection
db.user.findMany({ where: (u) => u.active, select: { id: true, nmae: true } })
// @ts-expect-error: an unknown key in a nested selection
db.user.findMany({ include: { posts: { select: { id: true, titel: true } } } })
// @ts-expect-error: an unknown key in data
db.user.update({ where: { id: 1 }, data: { name: 'a', nmae: 'a' } })
// @ts-expect-error: a missing required field
db.tag.create({ data: {} })
// @ts-expect-error: a foreign key beside its relation
db.post.create({ data: { title: '', authorId: 1, author: { connect: { id: 1 } } } })
// @ts-expect-error: no unique key
db.user.findUnique({ where: { name: 'a', AND: isAdult } })
// @ts-expect-error: no arguments
db.user.findUnique()
// @ts-expect-error: both select and include
db.user.findMany({ select: { id: true }, include: { posts: true } })
// @ts-expect-error: both select and omit
db.user.findMany({ select: { id: true }, omit: { name: true } })

computing.post.findMany({
  include: { tags: { where: { posts: { some: not((p) => p.author.isAdult) } } } },
})

// `_count` is on every row that has a to-many relation, as `include` would put it there.
type Counted = Prisma.UserGetPayload<{ include: { _count: { select: { posts: true } } } }>
type AllCounted = Prisma.UserGetPayload<{ include: { _count: true; posts: true } }>
declare const isProlific: (user: Counted) => boolean
declare const isBusy: (user: AllCounted) => boolean
db.user.findMany({ where: (u) => expectTypeOf(u._count.posts).toEqualTypeOf<number>() && true })
db.user.findMany({ where: isProlific, orderBy: (u) => u._count.orders })
db.user.findMany({ where: and(isProlific, isBusy), select: (u) => u.manager?._count.reports })
db.post.findMany({ where: (p) => isProlific(p.author) && isBusy(p.author) && p._count.tags > 1 })
// A to-one relation is not counted.
db.user.findMany({ where: (u) => expectTypeOf(u._count.profile).toBeNever() })
// @ts-expect-error: a profile has no to-many relation
db.profile.findMany({ where: (p) => p._count })
