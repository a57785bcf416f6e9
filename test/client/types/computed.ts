import { expressionify } from 'prisma-expressionify'
import { expectTypeOf } from 'vitest'
import type { Order, Prisma } from '../../../prisma/generated/postgresql/client.js'
import { db as bare, isAdult, label, plain, type Post, type User } from './client.js'

const computed = {
  user: {
    isAdult,
    label,
    band: (u: User) => (u.age === null ? undefined : u.age >= 18 ? 'adult' : 'minor'),
    lastSeen: (u: User) => u.deletedAt ?? u.createdAt,
    titles: (u: { posts: Post[] }) => u.posts.map((p) => p.title),
    card: (u: User) => ({ name: u.name }),
  },
  post: { reach: (p: Post) => p.views - (p.likes ?? 0), isRead: (p: Post) => (p.views ? 1 : 0) },
  order: { nextId: (o: Order) => o.id + 1n, net: (o: Order) => o.total.times(2) },
  category: { size: (c: { name: string }) => c.name.length },
}
export const db = plain.$extends(expressionify({ computed }))
const early = expressionify({ computed })
const late = plain.$extends(early)

// Filters
db.user.findMany({ where: { isAdult: true, band: { in: ['adult'], not: null }, age: 3 } })
db.user.findMany({ where: { OR: [{ label: { contains: 'a', mode: 'insensitive' } }, isAdult] } })
db.user.findMany({
  where: { NOT: { lastSeen: { not: { gt: new Date() } } }, titles: { has: 'a' } },
})
db.user.findMany({ where: { posts: { some: { reach: { gt: db.post.fields.views } } } } })
db.post.findMany({ where: { author: { isAdult: true, manager: { is: { band: null } } } } })
db.user.findUnique({ where: { id: 1, isAdult: true }, include: { posts: { where: { reach: 1 } } } })
db.order.deleteMany({ where: { nextId: { gt: 1 }, net: { lte: '1.5' } } })
db.tag.findMany({ select: { _count: { select: { posts: { where: { reach: { gt: 1 } } } } } } })
late.post.count({ where: { reach: { gt: 1 }, author: { band: 'minor' } } })
declare const written: Prisma.UserWhereInput
db.user.findMany({ where: { ...written, isAdult: true } })
// @ts-expect-error: text for a number
db.post.findMany({ where: { reach: { gt: '1' } } })
// @ts-expect-error: the same beside a column
db.post.findMany({ where: { id: 1, reach: 'many' } })
// @ts-expect-error: a result that the function never gives
db.user.findMany({ where: { band: 'child' } })
// @ts-expect-error: an operator of another type
db.post.findMany({ where: { reach: { contains: '1' } } })
// @ts-expect-error: a field of another model
db.post.findMany({ where: { isAdult: true } })
// @ts-expect-error: a list filter needs some, every or none
db.user.findMany({ where: { posts: { reach: 1 } } })
// @ts-expect-error: no column holds an object
db.user.findMany({ where: { card: { name: 'a' } } })
// @ts-expect-error: totals belong in having
db.post.findMany({ where: { reach: { _sum: { gt: 1 } } } })
// @ts-expect-error: this client has no computed fields
bare.user.findMany({ where: { isAdult: true } })

// Orderings
db.post.findMany({ orderBy: { reach: 'desc' } })
db.post.findMany({
  orderBy: [{ author: { band: { sort: 'asc', nulls: 'last' } } }, (p) => p.reach, { id: 'asc' }],
})
db.user.findMany({ include: { posts: { orderBy: { reach: 'asc' } } } })
late.post.findMany({ orderBy: [{ reach: 'desc' }, { id: 'asc' }] })
// @ts-expect-error: no direction
db.post.findMany({ orderBy: { reach: 'up' } })
// @ts-expect-error: a list has no order
db.user.findMany({ orderBy: { titles: 'asc' } })
// @ts-expect-error: distinct takes only columns
db.user.findMany({ distinct: 'band' })

// Arguments that are built apart
type PostQuery = NonNullable<Parameters<typeof db.post.findMany>[0]>
const where: PostQuery['where'] = { reach: { gt: 0 } }
const orderBy: PostQuery['orderBy'] = [{ reach: 'desc' }]
expectTypeOf((await db.post.findMany({ where, orderBy }))[0]!.reach).toEqualTypeOf<number>()

// Totals
expectTypeOf(
  await db.post.aggregate({
    where: (p) => p.published,
    orderBy: { reach: 'desc' },
    _sum: { reach: true, views: true, isRead: true },
    _count: { _all: true, reach: true },
  }),
).toEqualTypeOf<{
  _sum: { reach: number | null; views: number | null; isRead: number | null }
  _count: { _all: number; reach: number }
}>()
expectTypeOf(
  await db.order.aggregate({ _sum: { nextId: true, net: true }, _avg: { nextId: true, id: true } }),
).toEqualTypeOf<{
  _sum: { nextId: bigint | null; net: Prisma.Decimal | null }
  _avg: { nextId: number | null; id: number | null }
}>()
expectTypeOf(await late.user.aggregate({ _max: { lastSeen: true, band: true } })).toEqualTypeOf<{
  _max: { lastSeen: Date | null; band: 'adult' | 'minor' | null }
}>()
expectTypeOf((await db.category.aggregate({ _avg: { size: true } }))._avg.size).toEqualTypeOf<
  number | null
>()
expectTypeOf(await db.user.count({ select: { _all: true, band: true } })).toEqualTypeOf<{
  _all: number
  band: number
}>()
// @ts-expect-error: text has no sum
db.user.aggregate({ _sum: { label: true } })
// @ts-expect-error: no such field
db.post.aggregate({ _sum: { views: true, raech: true } })

// Groups
const [group] = await db.user.groupBy({
  by: ['band', 'role'],
  _count: true,
  _min: { label: true },
  having: {
    OR: [{ band: 'adult' }, { lastSeen: { _max: { gt: new Date() } }, age: { _avg: { gt: 1 } } }],
  },
  orderBy: [
    { band: 'asc' },
    { _max: { lastSeen: 'desc' } },
    { _sum: { age: 'asc' } },
    { role: 'asc' },
  ],
  take: 2,
})
expectTypeOf({ ...group! }).toEqualTypeOf<{
  band: 'adult' | 'minor' | null
  role: User['role']
  _count: number
  _min: { label: string | null }
}>()
expectTypeOf((await late.user.groupBy({ by: 'isAdult' }))[0]!.isAdult).toEqualTypeOf<boolean>()
db.category.groupBy({
  by: 'name',
  orderBy: { _sum: { size: 'desc' } },
  having: { size: { _avg: { gt: 1 } } },
})
// @ts-expect-error: a list is no key
db.user.groupBy({ by: ['titles'] })
// @ts-expect-error: text has no sum
db.user.groupBy({ by: 'role', having: { label: { _sum: { gt: 1 } } } })
