// To LIKE, % means "anything", so { contains: '%' } matches every
// title. Here it is a percent sign, as it is to JavaScript.

/** @expressionify */
function mentions(post: Post, text: string) {
  return post.title.includes(text) || post.content?.includes(text)
}

await db.post.findMany({ where: (p) => mentions(p, '%') })
