import { expr } from 'prisma-expressionify'

const DAY = 86_400_000

const amount = expr((o) => o.quantity * o.unit_price * (1 - (o.discount ?? 0)))

export const COMPUTED = {
  product: {
    margin: expr((p) => p.price - p.cost),
    markup: expr((p) => p.price / p.cost),
    band: expr((p) => Math.floor(p.price / 1000)),
    isProfitable: expr((p) => p.price > p.cost),
    tier: expr((p) => (p.price >= 5000 ? 'high' : p.price >= 1000 ? 'middle' : 'low')),
    units: expr((p) => p.sales.reduce((sum, sale) => sum + sale.quantity, 0)),
    saleCount: expr((p) => p.sales.length),
  },
  sale: { revenue: expr((sale) => sale.quantity * sale.product.price) },
  order: {
    amount,
    year: expr((o) => o.created_at.getUTCFullYear()),
    term: expr((o) => (o.due_at.getTime() - o.created_at.getTime()) / DAY),
    fullName: expr((o) => `${o.first_name} ${o.last_name}`),
    withTax: expr((o) => o.total.mul('1.2')),
  },
}

const TIER = "CASE WHEN price >= 5000 THEN 'high' WHEN price >= 1000 THEN 'middle' ELSE 'low' END"
const AMOUNT = 'quantity * unit_price * (1 - COALESCE(discount, 0))'
const UNITS = '(SELECT COALESCE(SUM(quantity), 0) FROM sales WHERE product_id = products.id)'

const first20 = (orderBy, where) => ({ where, orderBy, take: 20, select: { id: true } })

/**
 * A call, and the SQL that one would write for it by hand, by provider where they differ. Both give
 * the same numbers in the same order. `reads` names the fields that JavaScript would have to load.
 */
export const REPORTS = {
  'A filter and an ordering': {
    call: [
      'product',
      'findMany',
      first20([{ margin: 'desc' }, { id: 'asc' }], { margin: { gt: 0 } }),
    ],
    sql: 'SELECT id FROM products WHERE price - cost > 0 ORDER BY price - cost DESC, id LIMIT 20',
    reads: ['id', 'price', 'cost'],
  },
  'An ordering by fractions': {
    call: ['order', 'findMany', first20({ amount: 'desc' }, { paid: true })],
    sql: `SELECT id FROM orders WHERE paid ORDER BY ${AMOUNT} DESC, id LIMIT 20`,
    reads: ['id', 'paid', 'quantity', 'unit_price', 'discount'],
  },
  'An ordering by joined text': {
    call: ['order', 'findMany', first20({ fullName: 'asc' })],
    sql: (provider) =>
      `SELECT id FROM orders ORDER BY ${provider === 'mysql' ? "CONCAT(first_name, ' ', last_name)" : "first_name || ' ' || last_name"}, id LIMIT 20`,
    reads: ['id', 'first_name', 'last_name'],
  },
  'A count by a computed flag': {
    call: ['product', 'count', { where: { isProfitable: true } }],
    sql: 'SELECT COUNT(*) AS a FROM products WHERE price > cost',
    reads: ['price', 'cost'],
  },
  'A sum beside a column': {
    call: ['product', 'aggregate', { _sum: { price: true, margin: true } }],
    sql: 'SELECT SUM(price) AS a, SUM(price - cost) AS b FROM products',
    reads: ['price', 'cost'],
  },
  'A sum of fractions, with a default': {
    call: ['order', 'aggregate', { where: { paid: true }, _sum: { amount: true } }],
    sql: `SELECT SUM(${AMOUNT}) AS a FROM orders WHERE paid`,
    reads: ['paid', 'quantity', 'unit_price', 'discount'],
  },
  'A sum of decimals': {
    call: ['order', 'aggregate', { _sum: { withTax: true } }],
    // SQLite has no exact decimals.
    sql: (provider) => provider !== 'sqlite' && 'SELECT SUM(total * 1.2) AS a FROM orders',
    reads: ['total'],
  },
  'An average of a quotient': {
    call: ['product', 'aggregate', { _avg: { markup: true } }],
    sql: (provider) =>
      `SELECT AVG(${provider === 'postgresql' ? 'price::float8' : 'price * 1e0'} / NULLIF(cost, 0)) AS a FROM products`,
    reads: ['price', 'cost'],
  },
  'An average of days between dates': {
    call: ['order', 'aggregate', { _avg: { term: true } }],
    sql: (provider) =>
      `SELECT AVG(${
        {
          sqlite: 'julianday(due_at) - julianday(created_at)',
          postgresql: "date_part('epoch', due_at - created_at) / 86400",
          mysql: 'TIMESTAMPDIFF(SECOND, created_at, due_at) / 86400e0',
        }[provider]
      }) AS a FROM orders`,
    reads: ['created_at', 'due_at'],
  },
  'Groups by computed text': {
    call: [
      'product',
      'groupBy',
      { by: ['tier'], _count: true, _sum: { margin: true }, orderBy: { tier: 'asc' } },
    ],
    sql: `SELECT COUNT(*) AS a, ${TIER} AS b, SUM(price - cost) AS c FROM products GROUP BY 2 ORDER BY 2`,
    reads: ['price', 'cost'],
  },
  'Groups by a rounded quotient': {
    call: ['product', 'groupBy', { by: ['band'], _count: true, orderBy: { band: 'asc' } }],
    sql: (provider) =>
      `SELECT COUNT(*) AS a, price ${provider === 'mysql' ? 'DIV' : '/'} 1000 AS b FROM products GROUP BY 2 ORDER BY 2`,
    reads: ['price'],
  },
  'Groups by year': {
    call: ['order', 'groupBy', { by: ['year'], _sum: { amount: true }, orderBy: { year: 'asc' } }],
    sql: (provider) =>
      `SELECT ${
        {
          sqlite: "strftime('%Y', created_at)",
          postgresql: "date_part('year', created_at)",
          mysql: 'YEAR(created_at)',
        }[provider]
      } AS a, SUM(${AMOUNT}) AS b FROM orders GROUP BY 1 ORDER BY 1`,
    reads: ['created_at', 'quantity', 'unit_price', 'discount'],
  },
  'Groups by a column, with `having`': {
    call: [
      'product',
      'groupBy',
      {
        by: ['name'],
        _sum: { margin: true },
        having: { margin: { _sum: { gt: 300_000 } } },
        orderBy: { _sum: { margin: 'desc' } },
        take: 20,
      },
    ],
    sql: 'SELECT name, SUM(price - cost) AS a FROM products GROUP BY name HAVING SUM(price - cost) > 300000 ORDER BY 2 DESC, name LIMIT 20',
    reads: ['name', 'price', 'cost'],
  },
  'A sum that reads the parent': {
    call: ['sale', 'aggregate', { _sum: { revenue: true } }],
    sql: 'SELECT SUM(quantity * price) AS a FROM sales JOIN products ON products.id = product_id',
    reads: ['quantity', 'product.price'],
  },
  'The largest sum of a relation': {
    call: ['product', 'aggregate', { _max: { units: true } }],
    sql: `SELECT MAX(${UNITS}) AS a FROM products`,
    reads: ['sales.quantity'],
  },
  'Groups by the count of a relation': {
    call: [
      'product',
      'groupBy',
      { by: ['saleCount'], _count: true, orderBy: { saleCount: 'asc' } },
    ],
    sql: 'SELECT COUNT(*) AS a, (SELECT COUNT(*) FROM sales WHERE product_id = products.id) AS b FROM products GROUP BY 2 ORDER BY 2',
    reads: ['sales.id'],
  },
}
