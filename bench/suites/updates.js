import { deepStrictEqual } from 'node:assert'
import { duration, isChosen, median } from '../measure.js'
import { CHANGES } from '../shop/changes.js'
import { CHORES } from '../shop/chores.js'
import { DATABASES, loadingTime, openShop } from '../shop/shop.js'

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5)
/** A quick update gets more rounds, until the hand-written SQL has run for this many milliseconds. */
const SPELL = 600
const TARGET = 1.5
const UNDO = new Error('undo')

/** Times some work, and rolls it back, so that each run meets the same rows. */
async function timed({ db, provider }, model, work) {
  let outcome
  const run = async (tx) => {
    const start = performance.now()
    await work(tx)
    const time = performance.now() - start
    const rows = await tx[model].findMany({ where: { id: { lte: 2000 } }, orderBy: { id: 'asc' } })
    outcome = { time, rows }
    throw UNDO
  }
  await db
    .$transaction(run, { timeout: 600_000 })
    .catch((error) => error === UNDO || Promise.reject(error))
  if (provider === 'postgresql') await db.$executeRawUnsafe(`VACUUM ${model}s`)
  return outcome
}

async function measure(shop, { model, data }, set) {
  const ways = {
    ours: (tx) => tx[model].updateMany({ data }),
    byHand: (tx) => tx.$executeRawUnsafe(`UPDATE ${model}s SET ${set}`),
  }
  const times = { ours: [], byHand: [] }
  let expected
  for (let round = 0; round < ROUNDS || round * times.byHand[0] < SPELL; round++) {
    for (const way of round % 2 ? ['ours', 'byHand'] : ['byHand', 'ours']) {
      const { time, rows } = await timed(shop, model, ways[way])
      deepStrictEqual(rows, (expected ??= rows), `${set} leaves other rows than the function.`)
      times[way].push(time)
    }
  }
  const [ours, theirs] = [median(times.ours), median(times.byHand)]
  const ratio = median(times.ours.map((time, round) => time / times.byHand[round]))
  return { time: ours, ratio, detail: `${duration(ours)} against ${duration(theirs)}` }
}

export default async function () {
  const figures = []
  const loading = []
  for (const [name, against] of Object.entries(DATABASES)) {
    const changes = Object.entries({ ...CHANGES, ...CHORES }).filter(([work]) =>
      isChosen(`${work}, ${against}`),
    )
    if (changes.length === 0) continue
    const shop = await openShop(name)
    try {
      const measured = []
      for (const [work, change] of changes) {
        const set = change.set(shop.provider)
        if (!set) continue
        const { time, ...result } = await measure(shop, change, set)
        figures.push({ work, against, target: TARGET, ...result })
        measured.push({ ...change, work, time })
      }
      for (const { work, model, reads, time } of process.env.BENCH_ONLY ? [] : measured) {
        const ratio = time / (await loadingTime(shop.db[model], ['id', ...reads]))
        loading.push({ work, against: `Loading, ${against}`, ratio })
      }
    } finally {
      await shop.close()
    }
  }
  return [...figures, ...loading]
}
