import { expr } from 'prisma-expressionify'
import { day, greatest, joined } from './dialects.js'

// A fixed day within the data, so that the function and its SQL agree on what is overdue.
const TODAY = new Date('2024-07-01T00:00:00Z')
const KEEP_FROM = new Date('2022-01-01T00:00:00Z')

const capitalize = expr((text) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase())

/** Updates of the kinds that a shop runs, in the form of `CHANGES`. */
export const CHORES = {
  'A price rise that ends in 99': {
    model: 'product',
    data: expr((p) => ({ price: Math.ceil((p.price * 1.05) / 100) * 100 - 1 })),
    set: (provider) =>
      `price = ${provider === 'sqlite' ? '(price * 105 + 9999) / 10000' : 'CEIL(price * 1.05 / 100)'} * 100 - 1`,
    reads: ['price'],
  },
  'A clearance of products that never sold': {
    model: 'product',
    data: expr((p) => {
      if (p.sales.length > 0) return {}
      return { old_price: p.price, price: Math.floor(p.price * 0.75), label: 'Clearance' }
    }),
    set: (provider) => {
      const unsold = (column, value) =>
        `${column} = CASE WHEN EXISTS (SELECT 1 FROM sales WHERE product_id = products.id) THEN ${column} ELSE ${value} END`
      return [
        unsold('old_price', 'price'),
        unsold('price', `price * 3 ${provider === 'mysql' ? 'DIV' : '/'} 4`),
        unsold('label', "'Clearance'"),
      ].join(', ')
    },
    reads: ['price', 'sales.id'],
  },
  'A badge by units sold': {
    model: 'product',
    data: expr((p) => {
      const units = p.sales.reduce((sum, sale) => sum + sale.quantity, 0)
      return { label: units >= 50 ? 'Bestseller' : units >= 10 ? 'Popular' : '' }
    }),
    set: () =>
      "label = (SELECT CASE WHEN SUM(quantity) >= 50 THEN 'Bestseller' WHEN SUM(quantity) >= 10 THEN 'Popular' ELSE '' END FROM sales WHERE product_id = products.id)",
    reads: ['sales.quantity'],
  },
  'A slug from the name': {
    model: 'product',
    data: expr((p) => ({ label: p.name.trim().toLowerCase().replace(/\s+/g, '-') })),
    set: (provider) =>
      `label = ${
        {
          sqlite: "replace(replace(replace(lower(trim(name)), ' ', '<>'), '><', ''), '<>', '-')",
          postgresql: "regexp_replace(lower(trim(name)), '\\s+', '-', 'g')",
          mysql: "REGEXP_REPLACE(LOWER(TRIM(name)), '[[:space:]]+', '-')",
        }[provider]
      }`,
    reads: ['name'],
  },
  'Capitalized names': {
    model: 'order',
    data: expr((o) => ({
      first_name: capitalize(o.first_name.trim()),
      last_name: capitalize(o.last_name.trim()),
    })),
    set: (provider) =>
      ['first_name', 'last_name']
        .map(
          (column) =>
            `${column} = ${joined(provider, `upper(substr(trim(${column}), 1, 1))`, `lower(substr(trim(${column}), 2))`)}`,
        )
        .join(', '),
    reads: ['first_name', 'last_name'],
  },
  'Old orders made anonymous': {
    model: 'order',
    data: expr((o) =>
      o.paid && o.created_at < KEEP_FROM
        ? { first_name: `${o.first_name[0]}.`, last_name: `customer-${o.id}`, state: 'archived' }
        : {},
    ),
    set: (provider) => {
      const old = (column, value) =>
        `${column} = CASE WHEN paid AND created_at < ${day(provider, '2022-01-01')} THEN ${value} ELSE ${column} END`
      return [
        old('first_name', joined(provider, 'substr(first_name, 1, 1)', "'.'")),
        old('last_name', joined(provider, "'customer-'", 'id')),
        old('state', "'archived'"),
      ].join(', ')
    },
    reads: ['paid', 'created_at', 'first_name'],
  },
  'A late fee on overdue orders': {
    model: 'order',
    data: expr((o) => {
      if (o.paid || o.due_at >= TODAY) return {}
      return { state: 'overdue', total: Math.round((o.total.toNumber() + 5) * 100) / 100 }
    }),
    set: (provider) => {
      const late = `NOT paid AND due_at < ${day(provider, '2024-07-01')}`
      return `state = CASE WHEN ${late} THEN 'overdue' ELSE state END, total = CASE WHEN ${late} THEN ${provider === 'sqlite' ? 'round(total + 5, 2)' : 'total + 5'} ELSE total END`
    },
    reads: ['paid', 'due_at', 'total'],
  },
  'A volume discount that keeps a better one': {
    model: 'order',
    data: expr((o) => {
      const rate = o.quantity >= 8 ? 0.15 : o.quantity >= 5 ? 0.1 : 0
      return { discount: Math.max(o.discount ?? 0, rate) || null }
    }),
    set: (provider) =>
      `discount = NULLIF(${greatest(provider)}(COALESCE(discount, 0), CASE WHEN quantity >= 8 THEN 0.15 WHEN quantity >= 5 THEN 0.1 ELSE 0 END), 0)`,
    reads: ['quantity', 'discount'],
  },
  'A total worked out again': {
    model: 'order',
    data: expr((o) => {
      const net = o.quantity * o.unit_price * (1 - (o.discount ?? 0))
      return { total: Math.round(net * 100) / 100 }
    }),
    set: (provider) => {
      const cents = 'quantity * unit_price * (1 - COALESCE(discount, 0)) * 100'
      return `total = ${provider === 'sqlite' ? `round(${cents})` : `floor(${cents} + 0.5)`} / 100`
    },
    reads: ['quantity', 'unit_price', 'discount'],
  },
  'Thirty more days to pay': {
    model: 'order',
    data: expr((o) => {
      if (o.paid) return {}
      const due = new Date(o.due_at)
      due.setUTCDate(due.getUTCDate() + 30)
      return { due_at: due }
    }),
    set: (provider) =>
      `due_at = CASE WHEN paid THEN due_at ELSE ${
        {
          sqlite: "strftime('%Y-%m-%dT%H:%M:%f+00:00', due_at, '+30 days')",
          postgresql: "due_at + INTERVAL '30 days'",
          mysql: 'due_at + INTERVAL 30 DAY',
        }[provider]
      } END`,
    reads: ['paid', 'due_at'],
  },
}
