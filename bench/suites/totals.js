import { deepStrictEqual } from 'node:assert'
import { expr } from 'prisma-expressionify'
import { duration, median } from '../measure.js'
import { DATABASES, openProducts } from '../sql/products.js'

const { env } = process
const ROUNDS = Number(env.BENCH_ROUNDS ?? 7)
const TARGET = 1.5

const margin = expr((p) => p.price - p.cost)
const tier = expr((p) => (p.price >= 5000 ? 'high' : p.price >= 1000 ? 'middle' : 'low'))
const units = expr((p) => p.sales.reduce((sum, sale) => sum + sale.quantity, 0))
const revenue = expr((sale) => sale.quantity * sale.product.price)
const computed = { product: { margin, tier, units }, sale: { revenue } }

const sum = (rows, valueOf) => rows.reduce((total, row) => total + valueOf(row), 0)
const TIER = "CASE WHEN price >= 5000 THEN 'high' WHEN price >= 1000 THEN 'middle' ELSE 'low' END"

/** Each way gives the same list of numbers. `load` fetches only the columns that it needs. */
const REPORTS = {
  'a filter and an ordering': {
    async ours({ product }) {
      const orderBy = [{ margin: 'desc' }, { id: 'asc' }]
      const args = { where: { margin: { gt: 0 } }, orderBy, take: 20, select: { id: true } }
      return (await product.findMany(args)).map(({ id }) => id)
    },
    byHand:
      'SELECT id FROM products WHERE price - cost > 0 ORDER BY price - cost DESC, id LIMIT 20',
    async load({ product }) {
      const rows = await product.findMany({ select: { id: true, price: true, cost: true } })
      const kept = rows.filter((row) => margin(row) > 0)
      kept.sort((a, b) => margin(b) - margin(a) || a.id - b.id)
      return kept.slice(0, 20).map(({ id }) => id)
    },
  },
  'a sum beside a column': {
    async ours({ product }) {
      const { _sum } = await product.aggregate({ _sum: { margin: true, price: true } })
      return [_sum.margin, _sum.price]
    },
    byHand: 'SELECT SUM(price - cost) AS a, SUM(price) AS b FROM products',
    async load({ product }) {
      const rows = await product.findMany({ select: { price: true, cost: true } })
      return [sum(rows, margin), sum(rows, (row) => row.price)]
    },
  },
  'groups by computed text': {
    async ours({ product }) {
      const args = { by: ['tier'], _count: true, _sum: { margin: true }, orderBy: { tier: 'asc' } }
      return (await product.groupBy(args)).flatMap((group) => [group._count, group._sum.margin])
    },
    byHand: `SELECT COUNT(*) AS a, SUM(price - cost) AS b FROM products GROUP BY ${TIER} ORDER BY ${TIER}`,
    async load({ product }) {
      const groups = { high: [], low: [], middle: [] }
      const rows = await product.findMany({ select: { price: true, cost: true } })
      for (const row of rows) groups[tier(row)].push(row)
      return Object.values(groups).flatMap((group) => [group.length, sum(group, margin)])
    },
  },
  'a sum that reads the parent': {
    ours: async ({ sale }) => [(await sale.aggregate({ _sum: { revenue: true } }))._sum.revenue],
    byHand:
      'SELECT SUM(quantity * price) AS a FROM sales JOIN products ON products.id = product_id',
  },
  'the largest sum of a relation': {
    ours: async ({ product }) => [(await product.aggregate({ _max: { units: true } }))._max.units],
    byHand: `SELECT MAX((SELECT COALESCE(SUM(quantity), 0) FROM sales WHERE product_id = products.id)) AS a FROM products`,
  },
}

async function measure(db, { ours, byHand, load }) {
  const ways = {
    ours,
    byHand: async () => (await db.$queryRawUnsafe(byHand)).flatMap(Object.values).map(Number),
    load,
  }
  const expected = await ours(db)
  const times = { ours: [], byHand: [], load: [] }
  const turns = Array.from({ length: ROUNDS }, (_, at) =>
    at % 2 ? ['ours', 'byHand'] : ['byHand', 'ours'],
  )
  // Loading comes last, so that the others do not pay for its garbage.
  for (const way of [...turns.flat(), ...(load ? ['load', 'load', 'load'] : [])]) {
    const start = performance.now()
    const numbers = await ways[way](db)
    times[way].push(performance.now() - start)
    deepStrictEqual(numbers, expected, `The way ${way} gives other numbers.`)
  }
  return times
}

export default async function () {
  const figures = []
  for (const [name, title] of Object.entries(DATABASES)) {
    const isChosen = ([kind]) => new RegExp(env.BENCH_ONLY ?? '').test(`${kind}, ${title}`)
    const reports = Object.entries(REPORTS).filter(isChosen)
    if (reports.length === 0) continue
    const { db, close } = await openProducts(name, { computed })
    try {
      for (const [kind, report] of reports) {
        const times = await measure(db, report)
        const against = (way) => {
          const [ours, theirs] = [median(times.ours), median(times[way])]
          const detail = `${duration(ours)} against ${duration(theirs)}`
          return { work: `${kind}, ${title}`, ratio: ours / theirs, detail }
        }
        figures.push({ ...against('byHand'), against: 'hand-written SQL', target: TARGET })
        if (report.load) figures.push({ ...against('load'), against: 'loading the rows' })
      }
    } finally {
      await close()
    }
  }
  return figures
}
