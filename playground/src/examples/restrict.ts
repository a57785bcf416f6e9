import { AsyncLocalStorage } from 'node:async_hooks'
import { restrict } from 'prisma-expressionify'
import { db } from '../database.js'
import { show } from '../show.js'

const requests = new AsyncLocalStorage<{ id: number }>()
const viewer = () => requests.getStore()!

const mine = db.$extends(
  restrict({
    post: {
      read: (post) => post.published || post.authorId === viewer().id,
      write: (post) => post.authorId === viewer().id,
    },
  }),
)

export function alwaysOn(): Promise<void> {
  return requests.run({ id: 2 }, async () => {
    await show({
      title: 'A rule that is always on reaches a selection that never names it',
      query: () =>
        mine.user.findMany({
          where: { id: { lte: 3 } },
          select: { name: true, posts: { select: { title: true, published: true } } },
        }),
    })
    await show({
      title: 'A write that would give a post away is denied, and undone',
      query: () =>
        mine.post.update({ where: { id: 4 }, data: { authorId: 1 } }).catch((error) => `${error}`),
    })
  })
}
