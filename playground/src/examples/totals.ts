import { expressionify } from 'prisma-expressionify'
import { prisma, type OrderItem } from '../database.js'
import { show } from '../show.js'

/** @expressionify */
const amount = (item: OrderItem) => item.quantity * item.price * (1 - (item.discount ?? 0))

/** @expressionify */
const size = (item: OrderItem) => (amount(item) >= 100 ? 'large' : 'small')

export async function totals(): Promise<void> {
  const db = prisma.$extends(expressionify({ computed: { orderItem: { amount, size } } }))

  await show({
    title: 'A computed field stands in an object filter and an ordering',
    query: () =>
      db.orderItem.findMany({
        where: { amount: { gt: 40 } },
        orderBy: { amount: 'desc' },
        select: { product: true, amount: true },
      }),
  })

  await show({
    title: 'It is totalled beside a column, and no rows are loaded',
    query: () => db.orderItem.aggregate({ _sum: { amount: true, quantity: true } }),
  })

  await show({
    title: 'It is the key of a group',
    query: () =>
      db.orderItem.groupBy({
        by: ['size'],
        _count: true,
        _avg: { amount: true },
        orderBy: { size: 'asc' },
      }),
  })
}
