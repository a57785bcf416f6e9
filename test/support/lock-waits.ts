// Asks a server how many connections wait for a lock, so that a test can order two transactions
// without guessing how long a statement takes. `observer` is from `SERVERS[name].connect`.

async function postgresql(observer) {
  const { rows } = await observer.query(
    `SELECT pid, pg_blocking_pids(pid) AS blockers FROM pg_stat_get_activity(NULL)
     WHERE wait_event_type = 'Lock'
       AND datid = (SELECT oid FROM pg_database WHERE datname = current_database())`,
  )
  const waiting = rows.filter(({ blockers }) => blockers.length > 0)
  const waits = (blocker) => waiting.some(({ pid }) => pid === blocker)
  // Those that wait only for one another are in a deadlock, which the server is about to end.
  return waiting.every(({ blockers }) => blockers.every(waits)) ? 0 : waiting.length
}

async function mariadb(observer) {
  // INNODB_TRX would be simpler, but is a cache that is not renewed while it is being polled.
  const [{ Status: status }] = await observer.query('SHOW ENGINE INNODB STATUS')
  const table = `of table \`${observer.info.database}\`.`
  const transactions = status.split('\n---TRANSACTION ').slice(1)
  return transactions.filter((text) => text.includes('\nLOCK WAIT') && text.includes(table)).length
}

export const LOCK_WAITS = { postgresql, mariadb }
