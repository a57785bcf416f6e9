import { expr } from 'prisma-expressionify'
import { day, joined } from './dialects.js'

const DAY = 86_400_000
// A fixed day within the data, so that the call and its SQL agree on what is overdue.
const TODAY = new Date('2024-07-01T00:00:00Z')

const subtotal = expr((o) => o.quantity * o.unit_price)
const net = expr((o) => subtotal(o) * (1 - (o.discount ?? 0)))
const isOverdue = expr((o) => !o.paid && o.due_at < TODAY)
const daysLate = expr((o) => Math.floor((TODAY.getTime() - o.due_at.getTime()) / DAY))

/** What the dashboards of a shop ask, in the form of `reports.js`. */
export const COMPUTED = {
  product: {
    turnover: expr((p) => p.sales.reduce((sum, sale) => sum + sale.quantity * p.price, 0)),
    neverSold: expr((p) => p.sales.length === 0),
    tiedUp: expr((p) => p.cost / 100),
    marginPercent: expr((p) =>
      p.price > 0 ? Math.round(((p.price - p.cost) / p.price) * 100) : 0,
    ),
  },
  sale: {
    productName: expr((sale) => sale.product.name),
    profit: expr((sale) => sale.quantity * (sale.product.price - sale.product.cost)),
  },
  order: {
    net,
    isOverdue,
    daysLate,
    month: expr((o) => o.created_at.toISOString().slice(0, 7)),
    quarterLabel: expr(
      (o) => `${o.created_at.getUTCFullYear()}-Q${Math.floor(o.created_at.getUTCMonth() / 3) + 1}`,
    ),
    year: expr((o) => o.created_at.getUTCFullYear()),
    quarter: expr((o) => Math.floor(o.created_at.getUTCMonth() / 3) + 1),
    weekday: expr((o) => o.created_at.getUTCDay()),
    hour: expr((o) => o.created_at.getUTCHours()),
    customer: expr((o) => `${o.first_name} ${o.last_name}`.trim()),
    paidShare: expr((o) => (o.paid ? 1 : 0)),
    saved: expr((o) => (o.discount ? subtotal(o) * o.discount : 0)),
    status: expr((o) => {
      if (o.paid) return 'paid'
      return isOverdue(o) ? 'overdue' : 'pending'
    }),
    ageing: expr((o) => {
      const days = daysLate(o)
      if (days <= 0) return 'current'
      if (days <= 30) return '1-30'
      if (days <= 60) return '31-60'
      if (days <= 90) return '61-90'
      return '90+'
    }),
    grandTotal: expr((o) => {
      const goods = net(o)
      const shipping = goods >= 50 ? 0 : 4.95
      return Math.round((goods * 1.19 + shipping) * 100) / 100
    }),
  },
}

const NET = 'quantity * unit_price * (1 - COALESCE(discount, 0))'

const today = (provider) => day(provider, '2024-07-01')
const customer = (provider) => `TRIM(${joined(provider, 'first_name', "' '", 'last_name')})`
/** SQLite's round() takes halves away from zero, and the others' takes those of a double to even. */
const rounded = (provider, value) =>
  provider === 'sqlite' ? `round(${value})` : `FLOOR(${value} + 0.5)`

const page = (where, orderBy) => ({ where, orderBy, take: 25, select: { id: true } })

export const REPORTS = {
  'Revenue by month': {
    call: [
      'order',
      'groupBy',
      { where: { paid: true }, by: ['month'], _sum: { net: true }, orderBy: { month: 'asc' } },
    ],
    sql: (provider) =>
      `SELECT ${
        {
          sqlite: "strftime('%Y-%m', created_at)",
          postgresql: "to_char(created_at, 'YYYY-MM')",
          mysql: "DATE_FORMAT(created_at, '%Y-%m')",
        }[provider]
      } AS a, SUM(${NET}) AS b FROM orders WHERE paid GROUP BY 1 ORDER BY 1`,
    reads: ['paid', 'created_at', 'quantity', 'unit_price', 'discount'],
  },
  'The share of paid orders by quarter': {
    call: [
      'order',
      'groupBy',
      { by: ['quarterLabel'], _avg: { paidShare: true }, orderBy: { quarterLabel: 'asc' } },
    ],
    sql: (provider) =>
      `SELECT ${
        {
          sqlite: "strftime('%Y', created_at) || '-Q' || ((strftime('%m', created_at) + 2) / 3)",
          postgresql: `to_char(created_at, 'YYYY-"Q"Q')`,
          mysql: "CONCAT(YEAR(created_at), '-Q', QUARTER(created_at))",
        }[provider]
      } AS a, AVG(${
        { sqlite: 'paid', postgresql: 'paid::int', mysql: 'paid * 1e0' }[provider]
      }) AS b FROM orders GROUP BY 1 ORDER BY 1`,
    reads: ['created_at', 'paid'],
  },
  'The share of paid orders by year and quarter': {
    call: [
      'order',
      'groupBy',
      {
        by: ['year', 'quarter'],
        _avg: { paidShare: true },
        orderBy: [{ year: 'asc' }, { quarter: 'asc' }],
      },
    ],
    sql: (provider) =>
      `SELECT ${
        {
          sqlite:
            "strftime('%Y', created_at) AS a, (strftime('%m', created_at) + 2) / 3 AS b, AVG(paid)",
          postgresql:
            "date_part('year', created_at) AS a, date_part('quarter', created_at) AS b, AVG(paid::int)",
          mysql: 'YEAR(created_at) AS a, QUARTER(created_at) AS b, AVG(paid * 1e0)',
        }[provider]
      } AS c FROM orders GROUP BY 1, 2 ORDER BY 1, 2`,
    reads: ['created_at', 'paid'],
  },
  'Orders by weekday and hour': {
    call: [
      'order',
      'groupBy',
      { by: ['weekday', 'hour'], _count: true, orderBy: [{ weekday: 'asc' }, { hour: 'asc' }] },
    ],
    sql: (provider) =>
      `SELECT COUNT(*) AS a, ${
        {
          sqlite: "strftime('%w', created_at) AS b, strftime('%H', created_at) AS c",
          postgresql: "date_part('dow', created_at) AS b, date_part('hour', created_at) AS c",
          mysql: 'DAYOFWEEK(created_at) - 1 AS b, HOUR(created_at) AS c',
        }[provider]
      } FROM orders GROUP BY 2, 3 ORDER BY 2, 3`,
    reads: ['created_at'],
  },
  'Key figures of a year': {
    call: [
      'order',
      'aggregate',
      {
        where: { created_at: { gte: new Date('2023-01-01'), lt: new Date('2024-01-01') } },
        _count: true,
        _sum: { net: true, saved: true },
        _avg: { net: true },
        _max: { net: true },
      },
    ],
    sql: (provider) =>
      `SELECT COUNT(*) AS a, SUM(${NET}) AS b, SUM(quantity * unit_price * COALESCE(discount, 0)) AS c, AVG(${NET}) AS d, MAX(${NET}) AS e FROM orders WHERE created_at >= ${day(provider, '2023-01-01')} AND created_at < ${day(provider, '2024-01-01')}`,
    reads: ['created_at', 'quantity', 'unit_price', 'discount'],
  },
  'Counts for the status tabs': {
    call: ['order', 'groupBy', { by: ['status'], _count: true, orderBy: { status: 'asc' } }],
    sql: (provider) =>
      `SELECT COUNT(*) AS a, CASE WHEN paid THEN 'paid' WHEN due_at < ${today(provider)} THEN 'overdue' ELSE 'pending' END AS b FROM orders GROUP BY 2 ORDER BY 2`,
    reads: ['paid', 'due_at'],
  },
  'Overdue orders, the longest first': {
    call: ['order', 'findMany', page({ isOverdue: true }, [{ daysLate: 'desc' }, { id: 'asc' }])],
    sql: (provider) =>
      `SELECT id FROM orders WHERE NOT paid AND due_at < ${today(provider)} ORDER BY ${
        {
          sqlite: `CAST(julianday(${today(provider)}) - julianday(due_at) AS INTEGER)`,
          postgresql: `date_part('day', TIMESTAMP ${today(provider)} - due_at)`,
          mysql: `TIMESTAMPDIFF(DAY, due_at, ${today(provider)})`,
        }[provider]
      } DESC, id LIMIT 25`,
    reads: ['id', 'paid', 'due_at'],
  },
  'Unpaid totals by age': {
    call: [
      'order',
      'groupBy',
      { where: { paid: false }, by: ['ageing'], _sum: { net: true }, orderBy: { ageing: 'asc' } },
    ],
    sql: (provider) => {
      const days = {
        sqlite: `CAST(julianday(${today(provider)}) - julianday(due_at) AS INTEGER)`,
        postgresql: `date_part('day', TIMESTAMP ${today(provider)} - due_at)`,
        mysql: `TIMESTAMPDIFF(DAY, due_at, ${today(provider)})`,
      }[provider]
      return `SELECT CASE WHEN days <= 0 THEN 'current' WHEN days <= 30 THEN '1-30' WHEN days <= 60 THEN '31-60' WHEN days <= 90 THEN '61-90' ELSE '90+' END AS a, SUM(net) AS b FROM (SELECT ${days} AS days, ${NET} AS net FROM orders WHERE NOT paid) AS unpaid GROUP BY 1 ORDER BY 1`
    },
    reads: ['paid', 'due_at', 'quantity', 'unit_price', 'discount'],
  },
  'A search by customer name': {
    call: [
      'order',
      'findMany',
      page({ customer: { contains: '7 Last1', mode: 'insensitive' } }, [
        { created_at: 'desc' },
        { id: 'asc' },
      ]),
    ],
    sql: (provider) =>
      `SELECT id FROM orders WHERE ${customer(provider)} ${provider === 'postgresql' ? 'ILIKE' : 'LIKE'} '%7 Last1%' ORDER BY created_at DESC, id LIMIT 25`,
    reads: ['id', 'first_name', 'last_name', 'created_at'],
  },
  'The customers who spent most': {
    call: [
      'order',
      'groupBy',
      {
        where: { paid: true },
        by: ['customer'],
        _sum: { net: true },
        having: { net: { _sum: { gte: 1000 } } },
        orderBy: [{ _sum: { net: 'desc' } }, { customer: 'asc' }],
        take: 10,
      },
    ],
    sql: (provider) =>
      `SELECT ${customer(provider)} AS a, SUM(${NET}) AS b FROM orders WHERE paid GROUP BY 1 HAVING SUM(${NET}) >= 1000 ORDER BY 2 DESC, 1 LIMIT 10`,
    reads: ['paid', 'first_name', 'last_name', 'quantity', 'unit_price', 'discount'],
  },
  'A count in a range of totals with tax and shipping': {
    call: ['order', 'count', { where: { grandTotal: { gte: 100, lte: 500 } } }],
    sql: (provider) =>
      `SELECT COUNT(*) AS a FROM orders WHERE ${rounded(provider, `(${NET} * 1.19 + CASE WHEN ${NET} >= 50 THEN 0 ELSE 4.95 END) * 100`)} / 100 BETWEEN 100 AND 500`,
    reads: ['quantity', 'unit_price', 'discount'],
  },
  'Best sellers by turnover': {
    call: ['product', 'findMany', page(undefined, [{ turnover: 'desc' }, { id: 'asc' }])],
    sql: 'SELECT id FROM products ORDER BY price * (SELECT COALESCE(SUM(quantity), 0) FROM sales WHERE product_id = products.id) DESC, id LIMIT 25',
    reads: ['id', 'price', 'sales.quantity'],
  },
  'The cost of products that never sold': {
    call: [
      'product',
      'aggregate',
      { where: { neverSold: true }, _count: true, _sum: { tiedUp: true } },
    ],
    sql: 'SELECT COUNT(*) AS a, SUM(cost) / 100.0 AS b FROM products WHERE NOT EXISTS (SELECT 1 FROM sales WHERE product_id = products.id)',
    reads: ['cost', 'sales.id'],
  },
  'Products with a thin margin in percent': {
    call: [
      'product',
      'findMany',
      page({ marginPercent: { gte: 0, lt: 20 } }, [{ marginPercent: 'asc' }, { id: 'asc' }]),
    ],
    sql: (provider) => {
      const share = `(price - cost)${provider === 'postgresql' ? '::float8' : ' * 1e0'} / price * 100`
      const percent = `CASE WHEN price > 0 THEN ${rounded(provider, share)} ELSE 0 END`
      return `SELECT id FROM products WHERE ${percent} BETWEEN 0 AND 19 ORDER BY ${percent}, id LIMIT 25`
    },
    reads: ['id', 'price', 'cost'],
  },
  'Profit by product name': {
    call: [
      'sale',
      'groupBy',
      {
        by: ['productName'],
        _sum: { quantity: true, profit: true },
        orderBy: [{ _sum: { profit: 'desc' } }, { productName: 'asc' }],
        take: 10,
      },
    ],
    sql: 'SELECT SUM(quantity) AS a, SUM(quantity * (price - cost)) AS b, name AS c FROM sales JOIN products ON products.id = product_id GROUP BY name ORDER BY 2 DESC, 3 LIMIT 10',
    reads: ['quantity', 'product.name', 'product.price', 'product.cost'],
  },
}
