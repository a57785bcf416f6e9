// Prisma's where cannot count related rows. With withSql(adapter),
// the count runs as SQL inside Prisma's own statement.

/** @expressionify */
function isProlific(user: User) {
  return user.posts.filter((post) => post.published).length >= 2
}

await db.user.findMany({ where: isProlific })
