import { deepStrictEqual } from 'node:assert'
import { expr } from 'prisma-expressionify'
import { duration, median } from '../measure.js'
import { DATABASES, openProducts, ROWS } from '../sql/products.js'

const { env } = process
const ROUNDS = Number(env.BENCH_ROUNDS ?? 3)
/** Writing each row back takes minutes, so that is timed for these many and scaled up. */
const WRITTEN_BACK = 300
const TARGET = 1.5

/** Each `set` is what one would write by hand, with no test of what a column can hold. */
const UPDATES = {
  'a discount with a floor': {
    data: expr((p) => ({ price: Math.max(p.cost, Math.round(p.price * 0.9)), old_price: p.price })),
    set: (provider) =>
      `old_price = price, price = ${provider === 'sqlite' ? 'max' : 'GREATEST'}(cost, round(price * 0.9))`,
  },
  'a column for some rows': {
    data: expr((p) => ({ price: p.price > 2 * p.cost ? p.price - p.cost : undefined })),
    set: () => 'price = CASE WHEN price > 2 * cost THEN price - cost ELSE price END',
  },
  'joined text': {
    data: expr((p) => ({ label: `${p.name} #${p.id}` })),
    set: (provider) =>
      `label = ${provider === 'mysql' ? "CONCAT(name, ' #', id)" : "name || ' #' || id"}`,
  },
  'the sum of a relation': {
    data: expr((p) => ({ sold: p.sales.reduce((sum, sale) => sum + sale.quantity, 0) })),
    set: () =>
      'sold = (SELECT COALESCE(SUM(quantity), 0) FROM sales WHERE product_id = products.id)',
  },
}

const UNDO = new Error('undo')
const CHECKSUM = `SELECT SUM(price * (id % 7)) AS a, SUM(old_price) AS b, SUM(sold * (id % 7)) AS c, SUM(length(label)) AS d FROM products`

/** Times some work, and rolls it back, so that each run meets the same rows. */
async function timed({ db, provider }, work) {
  let outcome
  const run = async (tx) => {
    const start = performance.now()
    await work(tx)
    const time = performance.now() - start
    outcome = { time, sums: Object.values((await tx.$queryRawUnsafe(CHECKSUM))[0]).map(Number) }
    throw UNDO
  }
  await db
    .$transaction(run, { timeout: 600_000 })
    .catch((error) => error === UNDO || Promise.reject(error))
  if (provider === 'postgresql') await db.$executeRawUnsafe('VACUUM products')
  return outcome
}

/** The times that it takes to load every row and run the function, and also to write each back. */
async function throughMemory(database, { data }) {
  const start = performance.now()
  const rows = await database.db.product.findMany()
  const changes = rows.map((row) => ({ where: { id: row.id }, data: data(row) }))
  const loading = performance.now() - start
  const { time } = await timed(database, async (tx) => {
    for (const change of changes.slice(0, WRITTEN_BACK)) await tx.product.updateMany(change)
  })
  return {
    'only loading the rows': loading,
    [`loading them and writing each back (scaled from ${WRITTEN_BACK})`]:
      loading + (time * ROWS) / WRITTEN_BACK,
  }
}

async function measure(database, update) {
  const ways = {
    ours: (tx) => tx.product.updateMany({ data: update.data }),
    byHand: (tx) => tx.$executeRawUnsafe(`UPDATE products SET ${update.set(database.provider)}`),
  }
  const times = { ours: [], byHand: [] }
  let expected
  for (let round = 0; round < ROUNDS; round++) {
    for (const way of round % 2 ? ['ours', 'byHand'] : ['byHand', 'ours']) {
      const { time, sums } = await timed(database, ways[way])
      deepStrictEqual(sums, (expected ??= sums), 'The two ways leave other rows.')
      times[way].push(time)
    }
  }
  return times
}

export default async function () {
  const figures = []
  for (const [name, title] of Object.entries(DATABASES)) {
    const database = await openProducts(name)
    try {
      for (const [kind, update] of Object.entries(UPDATES)) {
        const work = `${kind}, ${title}`
        if (!new RegExp(env.BENCH_ONLY ?? '').test(work)) continue
        const { ours, byHand } = await measure(database, update)
        const against = (theirs) => `${duration(median(ours))} against ${duration(theirs)}`
        const ratio = median(ours.map((time, round) => time / byHand[round]))
        figures.push({
          work,
          against: 'hand-written SQL',
          target: TARGET,
          ratio,
          detail: against(median(byHand)),
        })
        if (update !== Object.values(UPDATES)[0]) continue
        for (const [way, time] of Object.entries(await throughMemory(database, update))) {
          figures.push({ work, against: way, ratio: median(ours) / time, detail: against(time) })
        }
      }
    } finally {
      await database.close()
    }
  }
  return figures
}
