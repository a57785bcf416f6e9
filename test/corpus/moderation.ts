import { logger, type Post, type Profile, type User } from './app.js'

const BANNED_WORDS = ['casino', 'crypto', 'moth']
const RESERVED_NICKS = ['admin', 'root', 'support', 'x']
const EMAIL_PATTERN = /^[^\s@]+@[^\s@]+\.[^\s@]+$/
const MAX_TITLE_LENGTH = 20

interface PostFilters {
  search?: string
  category?: string
  tags?: string[]
  onlyPublished?: boolean
}

/** @expressionify */
function isBlank(text: string | null | undefined) {
  return !text || text.trim().length === 0
}

/** @expressionify */
function riskScore(user: User) {
  let risk = 0
  if (!user.verified) risk += 30
  if (!user.profile) risk += 10
  if (user.score < 0) risk += 50
  else if (user.score < 20) risk += 20
  return risk
}

/** @expressionify */
export const isDraft = (post: Post) => !post.published

/** @expressionify */
export const isUncategorized = (post: Post) => post.categoryId === null

/** @expressionify */
export const isPopular = (post: Pick<Post, 'likes' | 'views'>) =>
  (post.likes ?? 0) >= 100 || post.views >= 5000

/** @expressionify */
export function isReadyToPublish(post: Post) {
  return isDraft(post) && !isBlank(post.title) && !isBlank(post.content)
}

/** @expressionify */
export function hasValidTitle({ title }: Post) {
  return title.length >= 3 && title.length <= MAX_TITLE_LENGTH && !title.startsWith('Untitled')
}

/** @expressionify */
export function containsBannedWords(post: Post) {
  const text = `${post.title} ${post.content ?? ''}`.toLowerCase()
  return BANNED_WORDS.some((word) => text.includes(word))
}

/** @expressionify */
export function containsLink(post: Post) {
  return post.content ? /https?:\/\//.test(post.content) : false
}

/** @expressionify */
export function isThinContent(post: Post) {
  const words = post.content?.trim().split(/\s+/).length ?? 0
  return post.published && words < 4
}

/** @expressionify */
export function hasSuspiciousEngagement(post: Post) {
  const { likes, views } = post
  if (!likes || views === 0) return false
  return likes / views > 0.9
}

/** @expressionify */
export function hasTag(post: Post, name: string) {
  return post.tags.map((tag) => tag.name).includes(name)
}

/** @expressionify */
export const isOverTagged = (post: Post, max = 1) => post._count.tags > max

/** @expressionify */
export function needsReview(post: Post) {
  if (!post.published) return false
  if (post.author.role !== 'USER' && post.author.verified) return false
  return containsBannedWords(post) || containsLink(post) || hasSuspiciousEngagement(post)
}

/** @expressionify */
export function canBeFeatured(post: Post) {
  const checks = [post.published, isPopular(post), post.category, post.author.profile?.public]
  return checks.every(Boolean)
}

/** @expressionify */
export function matchesFilters(post: Post, filters: PostFilters) {
  const { search, category, tags = [], onlyPublished = true } = filters

  if (onlyPublished && !post.published) return false
  if (category && post.category?.slug !== category) return false
  if (tags.length > 0 && !post.tags.some((tag) => tags.includes(tag.name))) return false
  if (search) {
    const query = search.trim().toLowerCase()
    return post.title.toLowerCase().includes(query) || !!post.content?.toLowerCase().includes(query)
  }
  return true
}

/** @expressionify */
export function isHiddenFrom(post: Post, blockedUserIds: Set<number>) {
  return blockedUserIds.has(post.authorId) || post.author.deletedAt != null
}

/** @expressionify */
export const isSuspended = (user: User) => !user.active && user.deletedAt === null

/** @expressionify */
export const hasValidEmail = (user: User) => EMAIL_PATTERN.test(user.email)

/** @expressionify */
export function hasReservedNick(user: User) {
  return user.nick !== null && RESERVED_NICKS.includes(user.nick.toLowerCase())
}

/** @expressionify */
export const isHighRisk = (user: User) => riskScore(user) >= 60

/** @expressionify */
export function isTrustedAuthor(user: User) {
  const published = user.posts.filter((post) => post.published)
  return user.verified === true && published.length >= 2 && published.some(isPopular)
}

/** @expressionify */
export const isLurker = (user: User) => user.active && user._count.posts === 0

/** @expressionify */
export function matchesSearch(user: User, term: string) {
  const needle = term.toLowerCase()
  return [user.name, user.nick, user.email].some((field) => field?.toLowerCase().includes(needle))
}

/** @expressionify */
export function isAgeRestricted(user: User) {
  return typeof user.age !== 'number' || user.age < 18
}

/** @expressionify */
export function hasSecureWebsite(profile: Profile) {
  if (!profile.website) return false
  try {
    return new URL(profile.website).protocol === 'https:'
  } catch (error) {
    logger.warn('Invalid website', { profileId: profile.id, error })
    return false
  }
}

/** @expressionify */
export function isEmptyProfile(profile: Profile) {
  return isBlank(profile.bio) && !profile.website
}
