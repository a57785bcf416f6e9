import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases } from '../../support/databases.js'

const MICROSECONDS = { postgresql: '@db.Timestamptz(6)', mysql: '@db.DateTime(6)', sqlite: '' }

const models = (provider) => `
  model Trip {
    id       Int      @id
    kind     String
    distance Float
    hours    Int
    start    DateTime
    end      DateTime
    logged   DateTime ${MICROSECONDS[provider]}
    stops    Stop[]
  }
  model Stop {
    id     Int  @id
    tripId Int
    trip   Trip @relation(fields: [tripId], references: [id])
  }`

/** @expressionify */
const speed = (trip) => trip.distance / trip.hours
/** @expressionify */
const leg = (trip) => trip.distance / trip.stops.length
/** @expressionify */
const length = (trip) => trip.end.getTime() - trip.start.getTime()
/** @expressionify */
const delay = (trip) => trip.logged.getTime() - trip.start.getTime()
/** @expressionify */
const huge = (trip) => Math.floor(trip.distance + 4e15)

/** By kind: the distance of each trip and its hours, which is also its number of stops. */
const TRIPS = {
  both: [[1, 0], [1, 0], [-1, 0], [6, 2]],
  finite: [[6, 2], [0, 0], [5, 1]],
  minus: [[-1, 0], [6, 2]],
  none: [[0, 0]],
  plus: [[1, 0], [2, 0], [0, 0], [-6, 2]],
} // prettier-ignore
const TIMES = ['1000-01-01T00:00:00.001Z', '1969-12-31T23:59:59.999Z', '9999-12-31T23:59:59.999Z']

describe.each(databases)('%s', (name) => {
  const database = useSchema(name, { models })
  let db, trips
  beforeAll(async () => {
    const computed = { trip: { speed, leg, length, delay, huge } }
    db = database.newClient(withSql).$extends(expressionify({ computed }))
    trips = Object.entries(TRIPS)
      .flatMap(([kind, list]) => list.map(([distance, hours]) => ({ kind, distance, hours })))
      .map((trip, id) => {
        const [start, end] = [id, Math.floor(id / 3)].map((at) => new Date(TIMES[at % 3]))
        return { ...trip, id, start, end, logged: new Date(TIMES[1]) }
      })
    await db.trip.createMany({ data: trips })
    const stops = trips.flatMap(({ id, hours }) => Array(hours).fill(id))
    await db.stop.createMany({ data: stops.map((tripId, id) => ({ id, tripId })) })
  })

  test.each(['speed', 'leg'])('adds up the infinities of %s as JavaScript does', async (field) => {
    const pick = { [field]: true }
    const args = { by: 'kind', _sum: pick, _avg: pick, _count: pick, orderBy: { kind: 'asc' } }
    const groups = await db.trip.groupBy(args)
    expect(groups.map((it) => [it.kind, it._sum[field], it._avg[field], it._count[field]])).toEqual(
      [
        ['both', null, null, 4],
        ['finite', 8, 4, 2],
        ['minus', -Infinity, -Infinity, 2],
        ['none', null, null, 0],
        ['plus', Infinity, Infinity, 3],
      ],
    )
    const rising = await db.trip.groupBy({ ...args, having: { [field]: { _avg: { gt: 3 } } } })
    expect(rising.map(({ kind }) => kind)).toEqual(['finite', 'plus'])
  })

  test('keeps each millisecond between dates that are far apart', async () => {
    if (database.provider !== 'sqlite') {
      const table = database.provider === 'mysql' ? 'Trip' : '"Trip"'
      await db.$executeRawUnsafe(`UPDATE ${table} SET logged = '1969-12-31 23:59:59.999600'`)
    }
    const groups = await db.trip.groupBy({ by: ['id', 'length', 'delay'], orderBy: { id: 'asc' } })
    expect(groups).toEqual(trips.map((it) => ({ id: it.id, length: length(it), delay: delay(it) })))
  })

  test('adds whole numbers past 64 bits', async () => {
    const data = Array.from({ length: 3000 }, (_, at) => ({ ...trips[0], id: 100 + at }))
    await db.trip.createMany({ data })
    const where = { id: { gte: 100 } }
    const { _sum, _avg } = await db.trip.aggregate({
      where,
      _sum: { huge: true },
      _avg: { huge: true },
    })
    await db.trip.deleteMany({ where })
    expect([_sum.huge / 1.2e19, _avg.huge / 4e15]).toEqual([
      expect.closeTo(1, 9),
      expect.closeTo(1, 9),
    ])
  })
})
