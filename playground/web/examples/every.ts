// Prisma's own every lets a post pass when its likes are null.
// This query does what Array.prototype.every does.

/** @expressionify */
function isLiked(post: Post) {
  return post.likes !== null && post.likes > 2
}

await db.user.findMany({
  where: (u) => u.posts.length > 0 && u.posts.every(isLiked),
})
