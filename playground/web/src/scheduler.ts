/** `isCurrent` turns false once a later run has been asked for. */
type Task = (isCurrent: () => boolean) => Promise<void>

/** Runs a task after a pause in the requests, and never two at once. */
export function createScheduler(task: Task, onBusy: (busy: boolean) => void) {
  let latest = 0
  let queue = Promise.resolve()

  return (pause = 0): void => {
    const mine = ++latest
    const isCurrent = () => mine === latest
    const run = async () => {
      if (isCurrent()) await task(isCurrent).catch(reportError)
      if (isCurrent()) onBusy(false)
    }
    onBusy(true)
    setTimeout(() => (queue = queue.then(run)), pause)
  }
}
