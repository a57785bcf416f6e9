import { Bench } from 'tinybench'

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Whether `BENCH_ONLY`, a regular expression, lets a figure be measured. */
export const isChosen = (work) => new RegExp(process.env.BENCH_ONLY ?? '').test(work)

/**
 * Times tasks side by side, in many short rounds whose order rotates, so that a slow spell of the
 * machine falls on all of them. `ratio(a, b)` is the median of the rounds' ratios.
 */
export async function race(tasks, { rounds = 41, time = 20, iterations = 1, warmup = 3 } = {}) {
  const names = Object.keys(tasks)
  const samples = Object.fromEntries(names.map((name) => [name, []]))
  for (let round = -warmup; round < rounds; round++) {
    const bench = new Bench({ time, iterations, warmup: false, throws: true })
    for (const index of names.keys()) {
      const name = names.at((index + round) % names.length)
      bench.add(name, tasks[name], { async: tasks[name].constructor.name === 'AsyncFunction' })
    }
    await bench.run()
    if (round < 0) continue
    for (const { name, result } of bench.tasks) samples[name].push(result.latency.mean)
  }
  return {
    milliseconds: (name) => median(samples[name]),
    fastest: (name) => Math.min(...samples[name]),
    ratio: (a, b) => median(samples[a].map((each, round) => each / samples[b][round])),
  }
}

/** A task for a call that is too quick for the timer. It gives the last result, so that each is used. */
export function onEach(inputs, call) {
  return () => {
    let last
    for (const input of inputs) last = call(input)
    return last
  }
}

export function duration(milliseconds) {
  const [scale, unit] =
    milliseconds < 1e-3
      ? [1e6, 'ns']
      : milliseconds < 1
        ? [1e3, 'µs']
        : milliseconds < 1e3
          ? [1, 'ms']
          : [1e-3, 's']
  return `${Number((milliseconds * scale).toPrecision(3))} ${unit}`
}

/** One row of the report: our time divided by theirs, and the most that it should be. */
export function figure(result, ours, theirs, { work, against, target, per = 1 }) {
  const [a, b] = [ours, theirs].map((name) => duration(result.milliseconds(name) / per))
  return { work, against, ratio: result.ratio(ours, theirs), target, detail: `${a} against ${b}` }
}
