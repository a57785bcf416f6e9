import { restrict, type Rules } from 'prisma-expressionify'
import { computing, db, isActive, isPublished, plain } from './client.js'

export const mine = db.$extends(
  restrict({
    post: { read: (p) => p.published || p.author.age === 1, write: isPublished },
    user: { read: isActive, delete: () => false },
  }),
)
const titles: string[] = await mine.post.findMany({
  where: (p) => p.views > 1,
  select: (p) => p.title,
})
void titles

computing.$extends(restrict({ user: { read: (u) => u.isAdult } }, { allowRaw: true }))
plain.$extends(restrict({ $allModels: { delete: () => false } }))

const rules: Rules<typeof db> = { post: { read: (p) => p.published } }
db.$extends(restrict(rules))

// @ts-expect-error a misspelt model
db.$extends(restrict({ psot: { read: () => true } }))
// @ts-expect-error a misspelt rule
db.$extends(restrict({ post: { raed: () => true } }))
// @ts-expect-error a misspelt field
db.$extends(restrict({ post: { read: (p) => p.publishd } }))
// @ts-expect-error a rule for another model
db.$extends(restrict({ post: { read: isActive } }))
// @ts-expect-error a field that some model lacks
db.$extends(restrict({ $allModels: { read: (row) => row.deletedAt === null } }))
