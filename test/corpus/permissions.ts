import { Role } from '../../prisma/generated/sqlite/client.js'
import {
  config,
  logger,
  type Order,
  type Post,
  type Profile,
  type Session,
  type User,
  type Viewer,
} from './app.js'

const STAFF_ROLES = new Set<Role>([Role.ADMIN, Role.EDITOR])
const ROLE_RANK = { USER: 0, EDITOR: 1, ADMIN: 2 } as const
const ROLE_PERMISSIONS: Record<Role, readonly string[]> = {
  USER: ['post:read'],
  EDITOR: ['post:read', 'post:write'],
  ADMIN: ['*'],
}
const ALLOWED_DOMAINS = ['example.com', 'example.net']

interface Settings {
  theme?: string
  digest?: { weekly?: boolean }
}

/** @expressionify */
export const isAdmin = (user: Pick<User, 'role'>) => user.role === Role.ADMIN

/** @expressionify */
export const isStaff = (user: Pick<User, 'role'>) => STAFF_ROLES.has(user.role)

/** @expressionify */
export function isActiveUser(user: Pick<User, 'active' | 'deletedAt'> | null | undefined) {
  return !!user && user.active && !user.deletedAt
}

/** @expressionify */
export function hasMinimumRole(user: User, required: Role) {
  return ROLE_RANK[user.role] >= ROLE_RANK[required]
}

/** @expressionify */
export function hasPermission(user: User, permission: string) {
  const granted = ROLE_PERMISSIONS[user.role] ?? []
  return granted.includes('*') || granted.includes(permission)
}

/** @expressionify */
export function canSignIn(user: User) {
  if (!isActiveUser(user)) {
    logger.debug(`Sign-in refused for inactive user ${user.id}`)
    return false
  }
  if (config.auth.requireVerification && !user.verified) {
    return false
  }
  return true
}

/** @expressionify */
export function isEmployee(user: User) {
  return user.email.toLowerCase().endsWith(`@${config.auth.companyDomain}`)
}

/** @expressionify */
export function isFromAllowedDomain(user: User) {
  const [, domain] = user.email.split('@')
  return ALLOWED_DOMAINS.includes(domain)
}

/** @expressionify */
export const isManager = (user: User) => user._count.reports > 0

/** @expressionify */
export function canManageUser(target: User, viewer: Viewer) {
  if (target.id === viewer.id) return false
  if (isAdmin(viewer)) return !isAdmin(target)
  return target.managerId === viewer.id
}

/** @expressionify */
export function canImpersonate(target: User, viewer: Viewer) {
  const allowed = viewer.permissions.includes('user:impersonate')
  const outranks = ROLE_RANK[viewer.role] > ROLE_RANK[target.role]
  return allowed && outranks && isActiveUser(target)
}

/** @expressionify */
export function reportsToAdmin(user: User) {
  return user.manager?.role === 'ADMIN'
}

/** @expressionify */
export function hasCompletedOnboarding({ name, verified, profile }: User) {
  return Boolean(name && verified && profile?.bio)
}

/** @expressionify */
export function wantsWeeklyDigest(user: User) {
  const settings = (user.settings ?? {}) as Settings
  return settings.digest?.weekly ?? true
}

/** @expressionify */
export function isInRollout(user: User, percentage: number) {
  return isStaff(user) || user.id % 100 < percentage
}

/** @expressionify */
export function canDeleteAccount(user: User) {
  const blockers: string[] = []
  if (isAdmin(user)) blockers.push('is an administrator')
  if (user.reports.length > 0) blockers.push('has direct reports')
  if (user.orders.some((order) => order.status === 'PENDING')) blockers.push('has open orders')
  return blockers.length === 0
}

/** @expressionify */
export const isPostOwner = (post: Post, userId: number) => post.authorId === userId

/** @expressionify */
export function canViewPost(post: Post, viewer?: Viewer | null) {
  if (post.published && isActiveUser(post.author)) return true
  if (!viewer) return false
  return isPostOwner(post, viewer.id) || isStaff(viewer)
}

/** @expressionify */
export function canEditPost(post: Post, viewer: Viewer) {
  switch (viewer.role) {
    case Role.ADMIN:
      return true
    case Role.EDITOR:
      return isPostOwner(post, viewer.id) || post.author.managerId === viewer.id
    default:
      return isPostOwner(post, viewer.id) && !post.published
  }
}

/** @expressionify */
export function canActOnPost(post: Post, viewer: Viewer, action: 'read' | 'update' | 'delete') {
  const rules = {
    read: () => canViewPost(post, viewer),
    update: () => canEditPost(post, viewer),
    delete: () => isAdmin(viewer) || (isPostOwner(post, viewer.id) && post.views === 0),
  }
  return rules[action]()
}

/** @expressionify */
export function canViewOrder(order: Order, { id, permissions }: Viewer) {
  return order.customerId === id || permissions.some((name) => name.startsWith('billing:'))
}

/** @expressionify */
export function canViewProfile(profile: Profile, viewer: Viewer | null) {
  const { user } = profile
  if (user.deletedAt !== null) return false
  return profile.public || profile.userId === viewer?.id
}

/** @expressionify */
export function isSessionValid(session: Session) {
  return session.expiresAt > new Date() && isActiveUser(session.user)
}

/** @expressionify */
export function isMobileSession(session: Session) {
  return /phone|android|ipad/i.test(session.device ?? '')
}

/** @expressionify */
export function canRevokeSession(session: Session, viewer: Viewer, currentSessionId: string) {
  return session.id !== currentSessionId && (session.userId === viewer.id || isAdmin(viewer))
}
