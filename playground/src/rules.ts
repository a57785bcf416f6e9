import type { Post, Profile, User } from './database.js'

/** @expressionify */
export function isOver18(user: User): boolean {
  const cutoff = new Date()
  cutoff.setFullYear(cutoff.getFullYear() - 18)
  return user.dateOfBirth <= cutoff
}

/** @expressionify */
export function isActive(user: User): boolean {
  return user.active && user.deletedAt === null
}

/** @expressionify */
export function isPublished(post: Post): boolean {
  return post.published
}

/** @expressionify */
export function hasLikes(post: Post, minimum: number): boolean {
  return (post.likes ?? 0) >= minimum
}

/** @expressionify */
export function isPopularAuthor(user: User & { posts: Post[] }): boolean {
  if (!isActive(user) || !isOver18(user)) return false
  return user.posts.some((post) => isPublished(post) && hasLikes(post, 100))
}

/** @expressionify */
export function needsBio(user: User & { profile: Profile | null }): boolean {
  return !user.profile?.bio
}
