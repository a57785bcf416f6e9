import { expr } from 'prisma-expressionify'
import { greatest } from './dialects.js'

const DAY = 86_400_000

/**
 * A function for `updateMany`, and the `SET` that one would write by hand, which does not test what a
 * column can hold. `reads` names the fields that JavaScript would have to load.
 */
export const CHANGES = {
  'A discount with a floor': {
    model: 'product',
    data: expr((p) => ({ price: Math.max(p.cost, Math.round(p.price * 0.9)), old_price: p.price })),
    set: (provider) => `old_price = price, price = ${greatest(provider)}(cost, round(price * 0.9))`,
    reads: ['price', 'cost'],
  },
  'One column added to another': {
    model: 'product',
    data: expr((p) => ({ price: p.price + p.cost, cost: 0 })),
    set: () => 'price = price + cost, cost = 0',
    reads: ['price', 'cost'],
  },
  'A column for some rows': {
    model: 'product',
    data: expr((p) => ({ price: p.price > 2 * p.cost ? p.price - p.cost : undefined })),
    set: () => 'price = CASE WHEN price > 2 * cost THEN price - cost ELSE price END',
    reads: ['price', 'cost'],
  },
  'Joined text': {
    model: 'product',
    data: expr((p) => ({ label: `${p.name} #${p.id}` })),
    set: (provider) =>
      `label = ${provider === 'mysql' ? "CONCAT(name, ' #', id)" : "name || ' #' || id"}`,
    reads: ['name'],
  },
  'Fractions, with a default': {
    model: 'order',
    data: expr((o) => ({ unit_price: o.unit_price * (1 - (o.discount ?? 0)), discount: null })),
    set: () => 'unit_price = unit_price * (1 - COALESCE(discount, 0)), discount = NULL',
    reads: ['unit_price', 'discount'],
  },
  'A price rounded to cents': {
    model: 'order',
    data: expr((o) => ({ unit_price: Math.round(o.unit_price * 107) / 100 })),
    set: (provider) =>
      `unit_price = ${provider === 'sqlite' ? 'round(unit_price * 107)' : 'floor(unit_price * 107 + 0.5)'} / 100`,
    reads: ['unit_price'],
  },
  'A rounded decimal': {
    model: 'order',
    data: expr((o) => ({ total: o.total.mul('1.07').toDecimalPlaces(2) })),
    // SQLite has no exact decimals.
    set: (provider) => provider !== 'sqlite' && 'total = round(total * 1.07, 2)',
    reads: ['total'],
  },
  'A date from another': {
    model: 'order',
    data: expr((o) => ({ due_at: new Date(o.created_at.getTime() + 30 * DAY) })),
    set: (provider) =>
      `due_at = ${
        {
          sqlite: "strftime('%Y-%m-%dT%H:%M:%f+00:00', created_at, '+30 days')",
          postgresql: "created_at + INTERVAL '30 days'",
          mysql: 'created_at + INTERVAL 30 DAY',
        }[provider]
      }`,
    reads: ['created_at'],
  },
  'Text by a condition': {
    model: 'order',
    data: expr((o) => ({ state: o.paid ? 'paid' : o.quantity > 5 ? 'large' : 'open' })),
    set: () => "state = CASE WHEN paid THEN 'paid' WHEN quantity > 5 THEN 'large' ELSE 'open' END",
    reads: ['paid', 'quantity'],
  },
  'A value of the parent': {
    model: 'sale',
    data: expr((sale) => ({ quantity: sale.quantity * sale.product.price })),
    set: () => 'quantity = quantity * (SELECT price FROM products WHERE products.id = product_id)',
    reads: ['quantity', 'product.price'],
  },
  'The count of a relation': {
    model: 'product',
    data: expr((p) => ({ sold: p.sales.length })),
    set: () => 'sold = (SELECT COUNT(*) FROM sales WHERE product_id = products.id)',
    reads: ['sales.id'],
  },
  'The sum of a relation': {
    model: 'product',
    data: expr((p) => ({ sold: p.sales.reduce((sum, sale) => sum + sale.quantity, 0) })),
    set: () =>
      'sold = (SELECT COALESCE(SUM(quantity), 0) FROM sales WHERE product_id = products.id)',
    reads: ['sales.quantity'],
  },
}
