// These rules are always on. The query asks who has a draft,
// and finds only the viewer. Try viewer 1.
import { restrict } from 'prisma-expressionify'

const viewer = { id: 2 }

const mine = db.$extends(
  restrict({
    user: { read: (u) => u.deletedAt === null },
    post: { read: (p) => p.published || p.authorId === viewer.id },
  }),
)

await mine.user.findMany({
  where: (u) => u.posts.some((p) => !p.published),
})
