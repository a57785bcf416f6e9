// A function is also an update. One UPDATE computes
// each value from the old row. Here it is rolled back.

/** @expressionify */
function rescored(user: User) {
  const likes = user.posts.reduce((sum, p) => sum + (p.likes ?? 0), 0)
  return {
    score: Math.max(user.score, likes / 2),
    verified: likes > 100 ? true : undefined,
  }
}

await db.user.updateMany({
  where: (u) => u.role !== 'USER',
  data: rescored,
})
