import { setImmediate as nextTurn } from 'node:timers/promises'

// How long nothing may move before the calls count as hung. Neither decides an order.
const SERVER_PATIENCE_MS = 10_000
const PROGRAM_PATIENCE_MS = 1000
const POLL_MS = 2

/**
 * Holds back every statement, and lets one go at a time. The next is chosen only when the program
 * can do no more, and each statement under way has either ended or waits for a lock. So the order
 * depends on `random` alone.
 *
 * `countLockWaits` asks the server. Without it the database runs in this process, where a statement
 * that has not ended by the next turn of the event loop is waiting. `keepsOrder` is for a driver
 * that runs each statement the moment it gets it.
 */
export function newScheduler({ random, countLockWaits, keepsOrder }) {
  const held = []
  let underWay = []
  let wake = () => {}

  /** Says whether anything happened in that time. */
  const change = (milliseconds) =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds, false)
      wake = () => (clearTimeout(timer), resolve(true))
    })
  const unfinished = () => underWay.filter(({ deliver }) => !deliver)

  function start(task) {
    held.splice(held.indexOf(task), 1)
    underWay.push(task)
    const finish = (settle) => (result) => {
      task.deliver = () => settle(result)
      wake()
    }
    task.send().then(finish(task.resolve), finish(task.reject))
  }

  async function untilEndedOrWaiting() {
    if (!countLockWaits) return nextTurn()
    const deadline = Date.now() + SERVER_PATIENCE_MS
    while (unfinished().length > 0 && Date.now() < deadline) {
      const mayWait = underWay.length > 1 || underWay[0].connection.hasRivals()
      if (await change(mayWait ? POLL_MS : SERVER_PATIENCE_MS)) continue
      const { length } = unfinished()
      if ((await countLockWaits()) === length && unfinished().length === length) return
    }
  }

  /** A connection runs its statements in the order in which it got them. */
  function startable() {
    const isNext = (task) =>
      !underWay.some(({ connection }) => connection === task.connection) &&
      held.find(({ connection }) => connection === task.connection) === task
    const tasks = held.filter(isNext)
    const firstStatement = tasks.find(({ isPause }) => !isPause)
    return keepsOrder ? tasks.filter((task) => task.isPause || task === firstStatement) : tasks
  }

  const hold = (task) =>
    new Promise((resolve, reject) => {
      held.push({ ...task, resolve, reject })
      wake()
    })

  return {
    /** `connection.hasRivals()` says whether another may hold a lock, which saves asking the server. */
    send: (connection, send) => hold({ connection, send }),
    /** Stands for work outside the database, which may take any time. */
    pause: () =>
      hold({ connection: { hasRivals: () => false }, isPause: true, send: async () => {} }),

    /** Runs until `isDone()` and nothing is left to send. Gives false if the calls hang. */
    async run(isDone) {
      for (;;) {
        await untilEndedOrWaiting()
        const ended = underWay.filter(({ deliver }) => deliver)
        underWay = unfinished()
        for (const { deliver } of ended) deliver()
        await nextTurn()
        if (underWay.some(({ deliver }) => deliver)) continue

        const tasks = startable()
        for (const task of underWay) task.connection.onWait?.()
        const isUpToServer = countLockWaits && underWay.length > 0
        const patience = isUpToServer ? SERVER_PATIENCE_MS : PROGRAM_PATIENCE_MS
        if (tasks.length > 0) start(tasks[Math.floor(random() * tasks.length)])
        else if (underWay.length === 0 && isDone()) return true
        else if (!(await change(patience))) return false
      }
    },

    /** After a hang, lets the statements under way end, so that none reaches into the next case. */
    async drain() {
      while (unfinished().length > 0 && (await change(PROGRAM_PATIENCE_MS)));
    },
  }
}
