import { ok } from 'node:assert'
import { figure, isChosen, race } from '../measure.js'
import * as dashboards from '../shop/dashboards.js'
import * as basics from '../shop/reports.js'
import { DATABASES, loadingTime, openShop } from '../shop/shop.js'

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 15)
const TARGET = 1.5

const REPORTS = { ...basics.REPORTS, ...dashboards.REPORTS }
const COMPUTED = Object.fromEntries(
  Object.entries(basics.COMPUTED).map(([model, own]) => [
    model,
    { ...own, ...dashboards.COMPUTED[model] },
  ]),
)

/** The values in a result, in their order. A `Decimal` counts as one. */
const valuesIn = (result) =>
  typeof result === 'object' && !result.toFixed ? Object.values(result).flatMap(valuesIn) : [result]

/** The last digits of a sum of fractions depend on the order of its terms. */
const isSame = (a, b) => a === b || Math.abs(Number(a) - Number(b)) <= 1e-9 * Math.abs(Number(b))

async function measure(db, [model, method, args], sql) {
  const ways = {
    ours: async () => db[model][method](args),
    byHand: async () => db.$queryRawUnsafe(sql),
  }
  const [ours, theirs] = [valuesIn(await ways.ours()), valuesIn(await ways.byHand())]
  ok(
    ours.length > 0 &&
      ours.length === theirs.length &&
      ours.every((it, at) => isSame(it, theirs[at])),
    `${sql} gives ${theirs}, and the call ${ours}.`,
  )
  return race(ways, { rounds: ROUNDS, warmup: 1 })
}

export default async function () {
  const figures = []
  const loading = []
  for (const [name, against] of Object.entries(DATABASES)) {
    const reports = Object.entries(REPORTS).filter(([work]) => isChosen(`${work}, ${against}`))
    if (reports.length === 0) continue
    const { db, provider, close } = await openShop(name, { computed: COMPUTED })
    try {
      const measured = []
      for (const [work, report] of reports) {
        const sql = typeof report.sql === 'string' ? report.sql : report.sql(provider)
        if (!sql) continue
        // A PostgreSQL connection that has once used its JIT compiler starts parallel plans slowly.
        await db.$disconnect()
        const result = await measure(db, report.call, sql)
        figures.push(figure(result, 'ours', 'byHand', { work, against, target: TARGET }))
        measured.push({ ...report, work, time: result.milliseconds('ours') })
      }
      // Loading comes last, so that the others do not pay for its garbage.
      for (const { work, call, reads, time } of process.env.BENCH_ONLY ? [] : measured) {
        const ratio = time / (await loadingTime(db[call[0]], reads))
        loading.push({ work, against: `Loading, ${against}`, ratio })
      }
    } finally {
      await close()
    }
  }
  return [...figures, ...loading]
}
