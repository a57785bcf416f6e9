/** A queue in which each gets its turn in the order of asking. */
export interface Turns {
  /** Waits for all before it. Gives the function that ends the turn. */
  alone(this: void): Promise<() => void>
  /** Shares the turn with its neighbours that also asked to. */
  together(this: void): Promise<() => void>
}

export function createTurns(): Turns {
  const waiting: { isShared: boolean; start: () => void }[] = []
  let running = 0
  let isAlone = false

  const admit = (): void => {
    while (waiting[0] && (running === 0 || (waiting[0].isShared && !isAlone))) {
      const { isShared, start } = waiting.shift()!
      running++
      isAlone = !isShared
      start()
    }
  }
  const end = (): void => {
    running--
    admit()
  }
  const take = (isShared: boolean) => (): Promise<() => void> =>
    new Promise((resolve) => {
      waiting.push({ isShared, start: () => resolve(end) })
      admit()
    })
  return { alone: take(false), together: take(true) }
}

export async function during<T>(turn: Promise<() => void>, work: () => Promise<T>): Promise<T> {
  const end = await turn
  try {
    return await work()
  } finally {
    end()
  }
}
