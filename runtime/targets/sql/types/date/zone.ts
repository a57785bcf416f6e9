// PostgreSQL's timestamptz, on a connection that may not be in UTC. A bare driver reads the true
// instant. Prisma's adapters take the connection's wall clock for UTC, in what they read and in what
// they send. A condition has to agree with the rows of whichever runs it.

import { bind, type Context } from '../../template/context.js'

const MIDSUMMER = '2020-07-01T00:00:00Z'

/** A timestamptz as a timestamp with the UTC parts of the `Date` that is read from it. */
export function timestampOf(context: Context, instant: string): string {
  return byDriver(context, `${instant} AT TIME ZONE 'UTC'`, `${instant}::timestamp`)
}

/** The opposite of `timestampOf`. */
export function instantOf(context: Context, timestamp: string): string {
  return byDriver(context, `${timestamp} AT TIME ZONE 'UTC'`, `${timestamp}::timestamptz`)
}

/** A bound `Date` arrives unchanged only from a driver that keeps instants. */
function byDriver(context: Context, keepingInstants: string, byWallClock: string): string {
  if (!context.anyDriver) return byWallClock
  const keepsInstants = `${bind(context, new Date(MIDSUMMER))}::timestamptz = '${MIDSUMMER}'`
  return `CASE WHEN ${keepsInstants} THEN ${keepingInstants} ELSE ${byWallClock} END`
}
