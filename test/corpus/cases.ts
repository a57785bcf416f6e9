import { expr, treeOf } from 'prisma-expressionify'
import * as billing from './billing.js'
import * as moderation from './moderation.js'
import * as permissions from './permissions.js'
import * as scheduling from './scheduling.js'

const DAY = 86_400_000
const daysAgo = (days) => new Date(Date.now() - days * DAY)

const admin = { id: 1, role: 'ADMIN', email: 'a@example.com', permissions: ['user:impersonate'] }
const editor = { id: 3, role: 'EDITOR', email: 'c@example.com', permissions: ['post:write'] }
const member = { id: 2, role: 'USER', email: 'b@example.org', permissions: [] }

/** For each helper that takes more than the row: the other arguments of each call to try. */
const ARGUMENTS = {
  canTransitionTo: [['CANCELLED'], ['SHIPPED']],
  exceedsCardLimit: [[1999], [4499]],
  isInBillingPeriod: [[daysAgo(40)]],
  hasMinimumRole: [['EDITOR']],
  hasPermission: [['post:write'], ['post:delete']],
  canManageUser: [[admin], [editor]],
  canImpersonate: [[admin], [editor]],
  isInRollout: [[5]],
  isPostOwner: [[1]],
  canViewPost: [[], [member], [editor]],
  canEditPost: [[admin], [editor], [member]],
  canActOnPost: ['read', 'update', 'delete'].map((action) => [member, action]),
  canViewOrder: [[editor], [{ ...member, permissions: ['billing:read'] }]],
  canViewProfile: [[null], [{ ...member, id: 5 }]],
  canRevokeSession: [[admin, '0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01']],
  hasBirthdayOn: [[new Date('2024-02-29T12:00:00Z')]],
  joinedBetween: [[{ from: daysAgo(100) }], [{ from: daysAgo(800), to: daysAgo(5) }], [{}]],
  belongsInDigest: [[daysAgo(30)]],
  isFromYear: [[daysAgo(1500).getUTCFullYear()]],
  shippedOn: [[daysAgo(38).toISOString().slice(0, 10)]],
  hasTag: [['prisma']],
  matchesFilters: [
    [{}],
    [{ search: ' The ', onlyPublished: false }],
    [{ category: 'engineering', tags: ['prisma', 'history'] }],
  ],
  isHiddenFrom: [[new Set([2, 3])]],
  matchesSearch: [['AZ'], ['.org']],
}

/** The model of a helper is the type of its first parameter. */
function modelOf(source) {
  const [, type] = /^[^:]*?(?:\}|\w): (?:Pick<)?(\w+)/.exec(source)
  return type[0].toLowerCase() + type.slice(1)
}

export const cases = Object.entries({ billing, permissions, scheduling, moderation }).flatMap(
  ([domain, helpers]) =>
    Object.entries(helpers).map(([name, helper]) => ({
      domain,
      name,
      model: modelOf(treeOf(helper).source),
      predicates: (ARGUMENTS[name] ?? [[]]).map((args) => expr((row) => helper(row, ...args))),
    })),
)
