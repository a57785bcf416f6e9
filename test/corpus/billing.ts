import { differenceInDays, isSameMonth, subDays } from 'date-fns'
import dayjs from 'dayjs'
import { OrderStatus, Prisma } from '../../prisma/generated/sqlite/client.js'
import { assertNever, config, logger, type Order, type OrderItem, type User } from './app.js'

const OPEN_STATUSES: OrderStatus[] = [OrderStatus.PENDING, OrderStatus.PAID]
const HIGH_VALUE = new Prisma.Decimal(250)
const TRANSITIONS: Record<OrderStatus, OrderStatus[]> = {
  PENDING: ['PAID', 'CANCELLED'],
  PAID: ['SHIPPED', 'CANCELLED'],
  SHIPPED: [],
  CANCELLED: [],
}

/** @expressionify */
function lineTotal({ price, quantity, discount }: Order['items'][number] | OrderItem) {
  return price * quantity * (1 - (discount ?? 0))
}

/** @expressionify */
function refundedAmount(item: Order['items'][number]) {
  return item.refunds.reduce((sum, refund) => sum + refund.amount, 0)
}

/** @expressionify */
export function isPaid(order: Pick<Order, 'status'>) {
  return order.status === OrderStatus.PAID || order.status === OrderStatus.SHIPPED
}

/** @expressionify */
export const isOpenOrder = (order: Order) => OPEN_STATUSES.includes(order.status)

/** @expressionify */
export function isAwaitingShipment(order: Order) {
  return order.status === 'PAID' && !order.shippedAt
}

/** @expressionify */
export function canCancelOrder(order: Order): boolean {
  switch (order.status) {
    case 'PENDING':
      return true
    case 'PAID':
      return order.shippedAt === null
    case 'SHIPPED':
    case 'CANCELLED':
      return false
    default:
      return assertNever(order.status)
  }
}

/** @expressionify */
export function canTransitionTo(order: Order, next: OrderStatus) {
  return TRANSITIONS[order.status].includes(next)
}

/** @expressionify */
export const isFreeOrder = (order: Order) => order.total.isZero()

/** @expressionify */
export const isHighValueOrder = (order: Order) => order.total.greaterThanOrEqualTo(HIGH_VALUE)

/** @expressionify */
export function qualifiesForFreeShipping(order: Order) {
  return Number(order.total) >= config.billing.freeShippingThreshold
}

/** @expressionify */
export function exceedsCardLimit(order: Order, limitInCents: number) {
  const cents = Math.round(order.total.toNumber() * 100)
  return cents > limitInCents
}

/** @expressionify */
export function needsTaxInvoice(order: Order) {
  const gross = order.total.mul(1 + config.billing.taxRate)
  return isPaid(order) && gross.gt(100)
}

/** @expressionify */
export function isRefundable(order: Order) {
  if (!isPaid(order)) return false
  if (order.total.lte(0)) return false

  const age = differenceInDays(new Date(), order.shippedAt ?? order.placedAt)
  return age <= config.billing.refundWindowDays
}

/** @expressionify */
export function isPaymentOverdue(order: Order) {
  if (order.status !== 'PENDING') {
    return false
  }
  const dueDate = new Date(order.placedAt)
  dueDate.setDate(dueDate.getDate() + 14)
  return dueDate < new Date()
}

/** @expressionify */
export function isAbandonedCheckout(order: Order) {
  return order.status === 'PENDING' && dayjs().diff(order.placedAt, 'hour') >= 24
}

/** @expressionify */
export function isInBillingPeriod(order: Order, period: Date) {
  return isSameMonth(order.placedAt, period)
}

/** @expressionify */
export const isEmptyOrder = (order: Order) => order._count.items === 0

/** @expressionify */
export function hasRefunds(order: Order) {
  return order.items.some((item) => item.refunds.length > 0)
}

/** @expressionify */
export function isFullyRefunded(order: Order) {
  if (!order.items.length) return false
  return order.items.every((item) => refundedAmount(item) >= lineTotal(item))
}

/** @expressionify */
export function isBulkOrder(order: Order) {
  let units = 0
  for (const item of order.items) {
    units += item.quantity
  }
  return units >= 5
}

/** @expressionify */
export function hasTotalMismatch(order: Order) {
  const expected = order.items.reduce((sum, item) => sum + lineTotal(item), 0)
  const mismatch = Math.abs(expected - order.total.toNumber()) > 0.01
  if (mismatch) {
    logger.warn('Order total does not match its lines', { orderId: order.id })
  }
  return mismatch
}

/** @expressionify */
export const isDiscounted = (item: OrderItem) => item.discount != null && item.discount > 0

/** @expressionify */
export function needsManagerApproval(item: OrderItem) {
  return lineTotal(item) > 1000 || (item.discount ?? 0) >= 0.1
}

/** @expressionify */
export function isPayingCustomer(user: User) {
  return user.orders.some(isPaid)
}

/** @expressionify */
export function isRepeatCustomer(user: User) {
  return user.orders.filter((order) => order.status !== 'CANCELLED').length >= 2
}

/** @expressionify */
export function isVipCustomer(user: User) {
  const lifetimeValue = user.orders
    .filter(isPaid)
    .reduce((sum, order) => sum.plus(order.total), new Prisma.Decimal(0))
  return lifetimeValue.gte(1000)
}

/** @expressionify */
export function isChurnRisk(user: User) {
  const cutoff = subDays(new Date(), 60)
  return user.orders.length > 0 && !user.orders.some(({ placedAt }) => placedAt > cutoff)
}
