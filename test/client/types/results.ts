import { asc, desc, expressionify } from 'prisma-expressionify'
import { expectTypeOf } from 'vitest'
import { Prisma } from '../../../prisma/generated/postgresql/client.js'
import { computing, db, isAdult, isPublished, plain, secretive } from './client.js'
import type { Post, User } from './client.js'

expectTypeOf(await db.user.findMany()).toEqualTypeOf<User[]>()
expectTypeOf(await db.user.findMany({ where: (u) => u.active })).toEqualTypeOf<User[]>()
expectTypeOf(await db.user.findFirst({ where: isAdult })).toEqualTypeOf<User | null>()
expectTypeOf(await db.user.findFirstOrThrow({ where: isAdult })).toEqualTypeOf<User>()
expectTypeOf(await db.user.count({ where: (u) => u.active })).toEqualTypeOf<number>()
expectTypeOf(await db.user.deleteMany({ where: isAdult })).toEqualTypeOf<{ count: number }>()
expectTypeOf<Awaited<ReturnType<typeof db.user.findMany>>>().toEqualTypeOf<User[]>()

expectTypeOf(
  await db.user.findMany({
    where: (u) => u.active,
    select: {
      id: true,
      name: false,
      posts: { where: (p) => p.published, select: { title: true } },
      _count: { select: { posts: { where: (p) => p.published } } },
    },
  }),
).toEqualTypeOf<{ id: number; posts: { title: string }[]; _count: { posts: number } }[]>()
expectTypeOf(
  await db.user.findMany({ where: (u) => u.active, include: { posts: true }, omit: { age: true } }),
).toEqualTypeOf(await plain.user.findMany({ include: { posts: true }, omit: { age: true } }))

const totals = await db.user.aggregate({
  where: (u) => u.active,
  _avg: { age: true },
  _count: true,
})
expectTypeOf(totals._avg.age).toEqualTypeOf<number | null>()
expectTypeOf(totals._count).toEqualTypeOf<number>()
const [group] = await db.user.groupBy({ where: (u) => u.active, by: ['role'], _sum: { age: true } })
expectTypeOf(group!.role).toEqualTypeOf<User['role']>()
expectTypeOf<keyof (typeof group & {})>().toEqualTypeOf<'role' | '_sum'>()

const post = db.post.findUnique({ where: { id: 1 } })
expectTypeOf(await post.author()).toEqualTypeOf<User | null>()
expectTypeOf(await post.author().posts({ where: isPublished })).toEqualTypeOf<Post[] | null>()
expectTypeOf(await db.user.findFirstOrThrow().posts({ select: (p) => p.id })).toEqualTypeOf<
  number[]
>()
expectTypeOf(await db.$transaction([db.user.count(), post])).toEqualTypeOf<[number, Post | null]>()

// The client's own `omit` holds, also for related rows.
const hiding = secretive.$extends(expressionify())
expectTypeOf(await hiding.user.findFirstOrThrow({ where: isAdult })).toEqualTypeOf<
  Omit<User, 'email'>
>()
const authored = await hiding.post.findFirstOrThrow({ include: { author: true } })
expectTypeOf(authored.author).toEqualTypeOf<Omit<User, 'email'>>()

// Computed fields
expectTypeOf((await computing.user.findFirstOrThrow()).isAdult).toEqualTypeOf<boolean>()
expectTypeOf(await computing.user.findMany({ select: { label: true } })).toEqualTypeOf<
  { label: string }[]
>()

// Other extensions, in either order
const shout = Prisma.defineExtension({
  result: { user: { loud: { needs: { name: true }, compute: (u) => u.name.toUpperCase() } } },
  model: { user: { answer: (): number => 42 } },
})
for (const both of [db.$extends(shout), plain.$extends(shout).$extends(expressionify())] as const) {
  expectTypeOf(both.user.answer()).toEqualTypeOf<number>()
}
expectTypeOf(
  (await db.$extends(shout).user.findFirstOrThrow({ where: (u) => u.active })).loud,
).toEqualTypeOf<string>()
expectTypeOf(
  (
    await plain
      .$extends(shout)
      .$extends(expressionify())
      .user.findFirstOrThrow({ where: (u) => u.active })
  ).loud,
).toEqualTypeOf<string>()
const packaged = Prisma.defineExtension((client) => client.$extends(expressionify()))
expectTypeOf(
  await plain.$extends(packaged).user.findMany({ where: (u) => u.active }),
).toEqualTypeOf<User[]>()

// Ordering
const byName = asc((u: Pick<User, 'name'>) => u.name)
db.user.findMany({ orderBy: (u) => u.name })
db.user.findMany({ orderBy: desc((u) => u.posts.length) })
db.user.findMany({
  orderBy: [byName, desc((u) => u.profile?.bio), (u) => u.createdAt, { id: 'asc' }],
})
db.order.findMany({ orderBy: (o) => o.total, include: { items: { orderBy: desc((i) => i.line) } } })
// @ts-expect-error: an ordering for another model
db.post.findMany({ orderBy: byName })
// @ts-expect-error: a list is no sort key
db.user.findMany({ orderBy: (u) => u.posts })

// Projection
expectTypeOf(
  await db.user.findMany({
    where: (u) => u.active,
    select: (u) => ({ id: u.id, titles: u.posts.filter(isPublished).map((p) => p.title) }),
  }),
).toEqualTypeOf<{ id: number; titles: string[] }[]>()
expectTypeOf(await db.user.findFirst({ select: isAdult })).toEqualTypeOf<boolean | null>()
expectTypeOf(
  await db.user.findMany({ select: { id: true, posts: { select: (p) => p.title } } }),
).toEqualTypeOf<{ id: number; posts: string[] }[]>()
// @ts-expect-error: a projection for another model
db.user.findMany({ select: isPublished })
// @ts-expect-error: a count returns no rows
db.user.count({ select: isAdult })

// An extension that is made before its client
const early = expressionify({ computed: { user: { isAdult } } })
expectTypeOf(
  await plain.$extends(early).user.findMany({ where: (u) => u.isAdult, select: { id: true } }),
).toEqualTypeOf<{ id: number }[]>()
