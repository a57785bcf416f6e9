import {
  addDays,
  differenceInBusinessDays,
  differenceInYears,
  isAfter,
  isBefore,
  isPast,
  isToday,
  isWeekend,
  isWithinInterval,
  startOfDay,
  subMonths,
} from 'date-fns'
import dayjs from 'dayjs'
import { config, type Order, type Post, type Session, type User } from './app.js'

const HOUR = 60 * 60 * 1000
const DAY = 24 * HOUR
const RETENTION_DAYS = 14

/** @expressionify */
function daysSince(date: Date) {
  return Math.floor((Date.now() - date.getTime()) / DAY)
}

/** @expressionify */
function getAge(dateOfBirth: Date) {
  const today = new Date()
  let age = today.getFullYear() - dateOfBirth.getFullYear()
  const months = today.getMonth() - dateOfBirth.getMonth()
  if (months < 0 || (months === 0 && today.getDate() < dateOfBirth.getDate())) {
    age--
  }
  return age
}

/** @expressionify */
export const isExpired = (session: Pick<Session, 'expiresAt'>) =>
  session.expiresAt.getTime() <= Date.now()

/** @expressionify */
export function shouldRefreshSession(session: Session, thresholdMs = 10 * DAY) {
  const remaining = new Date(session.expiresAt).getTime() - Date.now()
  return remaining > 0 && remaining < thresholdMs
}

/** @expressionify */
export function canPruneSession(session: Session) {
  return isPast(addDays(session.expiresAt, 3))
}

/** @expressionify */
export function expiresThisMonth(session: Session) {
  return dayjs(session.expiresAt).isSame(dayjs(), 'month')
}

/** @expressionify */
export function isOnline(user: User) {
  return user.sessions.some((session) => !isExpired(session))
}

/** @expressionify */
export const isNewUser = (user: User) => daysSince(user.createdAt) < 7

/** @expressionify */
export function isOnTrial(user: User, now = new Date()) {
  const trialEndsAt = addDays(user.createdAt, config.trialDays)
  return isBefore(now, trialEndsAt) && user.orders.length === 0
}

/** @expressionify */
export function isTrialEndingSoon(user: User) {
  const daysLeft = dayjs(user.createdAt).add(config.trialDays, 'day').diff(dayjs(), 'day')
  return daysLeft >= 0 && daysLeft <= 3
}

/** @expressionify */
export const isAdult = (user: User) => differenceInYears(new Date(), user.dateOfBirth) >= 18

/** @expressionify */
export function needsParentalConsent(user: User) {
  return getAge(user.dateOfBirth) < 16
}

/** @expressionify */
export function hasBirthdayOn(user: User, day: Date) {
  return (
    user.dateOfBirth.getMonth() === day.getMonth() && user.dateOfBirth.getDate() === day.getDate()
  )
}

/** @expressionify */
export function isDueForPurge(user: User) {
  if (!user.deletedAt) return false
  const cutoff = new Date()
  cutoff.setDate(cutoff.getDate() - RETENTION_DAYS)
  return user.deletedAt < cutoff
}

/** @expressionify */
export function needsVerificationReminder(user: User) {
  if (user.verified || user.deletedAt) return false
  return [1, 3, 7].includes(daysSince(user.createdAt))
}

/** @expressionify */
export function isDormantAuthor(user: User) {
  const [latest] = [...user.posts].sort((a, b) => b.createdAt.getTime() - a.createdAt.getTime())
  if (!latest) return false
  return isBefore(latest.createdAt, subMonths(new Date(), 6))
}

/** @expressionify */
export function joinedBetween(user: User, { from, to }: { from?: Date; to?: Date }) {
  if (from && user.createdAt < from) return false
  if (to && user.createdAt > to) return false
  return true
}

/** @expressionify */
export function isScheduled(post: Post) {
  return post.published && isAfter(post.createdAt, new Date())
}

/** @expressionify */
export function isStillEditable(post: Post) {
  return !post.published || Date.now() - post.createdAt.getTime() < 48 * HOUR
}

/** @expressionify */
export function isStaleDraft({ published, createdAt }: Post) {
  return !published && dayjs(createdAt).isBefore(dayjs().subtract(1, 'day'))
}

/** @expressionify */
export function belongsInDigest(post: Post, since: Date) {
  return post.published && isWithinInterval(post.createdAt, { start: since, end: new Date() })
}

/** @expressionify */
export function isFromYear(post: Post, year: number) {
  return post.createdAt.getFullYear() === year
}

/** @expressionify */
export const wasPlacedToday = (order: Order) => isToday(order.placedAt)

/** @expressionify */
export function wasPlacedOutOfHours(order: Order) {
  const hour = order.placedAt.getHours()
  return isWeekend(order.placedAt) || hour < 9 || hour >= 17
}

/** @expressionify */
export function missedShippingTarget(order: Order) {
  if (order.status === 'CANCELLED') return false
  return differenceInBusinessDays(order.shippedAt ?? new Date(), order.placedAt) > 3
}

/** @expressionify */
export function shippedOn(order: Order, day: string) {
  return order.shippedAt?.toISOString().slice(0, 10) === day
}

/** @expressionify */
export function isReadyForPickList(order: Order) {
  return order.status === 'PAID' && order.placedAt < startOfDay(new Date())
}
