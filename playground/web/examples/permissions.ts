// One rule guards a single post and filters a list of them.
// Make the viewer an ADMIN, and the condition disappears.
const viewer = { id: 2, role: 'USER' }

/** @expressionify */
function canRead(post: Post) {
  switch (viewer.role) {
    case 'ADMIN':
      return true
    case 'EDITOR':
      return post.published || post.author.managerId === viewer.id
    default:
      return post.published || post.authorId === viewer.id
  }
}

await db.post.findMany({ where: canRead })
