import { desc, expr } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { db, type OrderItem, type Post, type User } from '../database.js'
import { heading, section, show } from '../show.js'

/** @expressionify */
function isRegularAuthor(user: User & { posts: Post[] }): boolean {
  return user.active && user.posts.filter((post) => post.published).length >= 2
}

/** @expressionify */
function lineTotal(item: OrderItem): number {
  return item.quantity * item.price * (1 - (item.discount ?? 0))
}

export async function sql(): Promise<void> {
  await show({
    title: "A count becomes SQL inside Prisma's own statement, and the rest stays a where",
    model: db.user,
    predicate: isRegularAuthor,
    query: () => db.user.findMany({ where: isRegularAuthor, select: { name: true } }),
  })

  const isLarge = expr((item: OrderItem) => lineTotal(item) > 40)
  await show({
    title: 'Arithmetic between columns filters and sorts',
    model: db.orderItem,
    predicate: isLarge,
    query: () =>
      db.orderItem.findMany({
        where: isLarge,
        orderBy: desc(lineTotal),
        take: 2,
        select: { product: true, quantity: true, price: true },
      }),
  })

  const outshinesAuthor = expr(
    (post: Post & { author: User }) => (post.likes ?? 0) > post.author.score,
  )
  await show({
    title: "A child's column against its parent's",
    model: db.post,
    predicate: outshinesAuthor,
    query: () => db.post.findMany({ where: outshinesAuthor, select: { title: true, likes: true } }),
  })

  heading('The same rule in a raw query')
  const { sql: condition, values } = toSql(db.user, isRegularAuthor)
  section('Condition', condition)
  section('Values', values)
  section('Rows', await db.$queryRawUnsafe(`SELECT name FROM "User" WHERE ${condition}`, ...values))
}
