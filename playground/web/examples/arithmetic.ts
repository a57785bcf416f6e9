// Arithmetic between columns is beyond Prisma's where,
// so that part runs as SQL, and the rest stays Prisma's.

/** @expressionify */
function hasBigLine(order: Order) {
  return order.items.some((item) => item.quantity * item.price > 100)
}

await db.order.findMany({
  where: (o) => o.status !== 'CANCELLED' && hasBigLine(o),
})
