// An ordinary function. Change 18 to 40, or && to ||.

/** @expressionify */
function isOver18(user: User) {
  const cutoff = new Date()
  cutoff.setFullYear(cutoff.getFullYear() - 18)
  return user.dateOfBirth <= cutoff
}

/** @expressionify */
const isPublished = (post: Post) => post.published

await db.user.findMany({
  where: (u) => isOver18(u) && u.posts.some(isPublished),
})
