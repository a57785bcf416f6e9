import { ExpressionifyError } from 'prisma-expressionify'
import { db, type Post, type User } from '../database.js'
import { section, show } from '../show.js'

/** @expressionify */
function rescored(user: User & { posts: Post[] }): Partial<User> {
  const likes = user.posts.reduce((sum, post) => sum + (post.likes ?? 0), 0)
  return { score: Math.max(user.score, likes / 2), verified: likes > 100 ? true : undefined }
}

const UNDO = new Error('Leaves the rows as they were, for the other examples.')

export async function updates(): Promise<void> {
  const run = db.$transaction(
    async (tx) => {
      await show({
        title: 'An update computes its values in the one UPDATE',
        query: () =>
          tx.user.updateManyAndReturn({
            where: (user) => user.role !== 'USER',
            data: rescored,
            select: { name: true, score: true, verified: true },
          }),
      })

      await show({
        title: 'Every value is computed from the old row, so columns can be swapped',
        query: () =>
          tx.user.update({
            where: { id: 1 },
            data: (user) => ({ name: user.nick ?? user.name, nick: user.name }),
            select: { name: true, nick: true },
          }),
      })

      await show({
        title: 'A value that the column cannot hold fails the whole update',
        query: () => tx.post.updateMany({ data: (post) => ({ views: post.views / 3 }) }),
      }).catch((error: unknown) => {
        if (!(error instanceof ExpressionifyError)) throw error
        section('Error', error.message)
      })
      throw UNDO
    },
    { timeout: 60_000 },
  )
  await run.catch((error: unknown) => error === UNDO || Promise.reject(error))
}
