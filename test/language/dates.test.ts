import { readFileSync } from 'node:fs'
import { addMonths, differenceInDays, isPast, isSameWeek, isToday } from 'date-fns'
import { isFuture } from 'date-fns/isFuture'
import { deserialize, expr, serialize } from 'prisma-expressionify'
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { CALLS_BEFORE_REUSE, expandOrReplay } from '../../runtime/cache/condition/condition.js'
import { compile } from '../fuzz/predicates.js'
import { dayjs, fns } from '../support/date-libraries.js'
import { refusalOf, whereOf } from './where-of.js'

const NOW = new Date('2024-03-15T12:00Z')
const between = (gte, lt) => ({ createdAt: { gte: new Date(gte), lt: new Date(lt) } })
const ruleOf = (body) => compile(`(u) => ${body}`, undefined, { ...fns, dayjs }).transformed

beforeEach(() => {
  vi.stubEnv('TZ', 'UTC')
  vi.setSystemTime(NOW)
})
afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
})

describe('the manual', () => {
  const page = readFileSync(new URL('../../docs/dates.md', import.meta.url), 'utf8')
  const examples = [...page.matchAll(/^```js example\r?\n([^]*?)^```/gm)]
    .flatMap(([, block]) => [...block.matchAll(/^(.+)\r?\n\/\/ (.+)/gm)])
    .map(([, body, result]) => [body, result])

  test('has examples', () => expect(examples.length).toBeGreaterThan(10))

  test.each(examples)('%s', (body, result) => {
    if (result.startsWith('{'))
      expect(whereOf(ruleOf(body))).toEqual(new Function(`return ${result}`)())
    else expect(refusalOf(ruleOf(body)).code).toBe(result)
  })
})

test('date-fns is known by a named, a namespace and a per-function import', () => {
  expect(whereOf(expr((u) => isPast(u.createdAt)))).toEqual({ createdAt: { lt: NOW } })
  expect(whereOf(expr((u) => fns.isPast(u.createdAt)))).toEqual({ createdAt: { lt: NOW } })
  expect(whereOf(expr((u) => isFuture(u.createdAt)))).toEqual({ createdAt: { gt: NOW } })
})

test.each([
  ['isPast(u.createdAt)', 'date-fns'],
  ['differenceInBusinessDays(u.createdAt, 0) > 1', 'date-fns'],
  ['areIntervalsOverlapping({ start: u.createdAt, end: 9 }, { start: 0, end: 5 })', 'date-fns'],
  ['dayjs(u.createdAt).isBefore()', 'dayjs'],
  ['dayjs().isAfter(u.createdAt)', 'dayjs'],
  ['dayjs.utc(u.createdAt).isBefore()', 'dayjs'],
])('without its entry, %s names the import of %s', (body, library) => {
  vi.stubGlobal(Symbol.for('prisma-expressionify.libraries.2'), undefined)
  onTestFinished(() => vi.unstubAllGlobals())
  const { code, hint } = refusalOf(ruleOf(body))
  expect(code).toBe('untagged-call')
  expect(hint).toContain(`import 'prisma-expressionify/${library}'`)
})

test.each([
  ['u.createdAt.getHours() < 9', 'getHours()'],
  ['u.createdAt.getMonth() === 2', 'getMonth()'],
  ['isWeekend(u.createdAt)', 'getDay()'],
  ['isPast(addBusinessDays(u.createdAt, 3))', 'addBusinessDays()'],
  ['addMonths(u.createdAt, 1) < u.dateOfBirth', 'addMonths()'],
])('outside UTC, %s is refused by name', (body, name) => {
  vi.stubEnv('TZ', 'Europe/London')
  const { code, message } = refusalOf(ruleOf(body))
  expect(code).toBe('unsupported-operation')
  expect(message).toContain(name)
})

describe.each(['getFullYear', 'getUTCFullYear'])('outside UTC, a day beside %s()', (year) => {
  const day = `u.createdAt.${year}() === 2000 && u.createdAt.getMonth() === 0 && u.createdAt.getDate() === 1`
  const otherDay = day.replaceAll('===', '!==').replaceAll('&&', '||')

  test.each([
    `${day} && ({ USER: ['read'], ADMIN: ['write'] })[u.role].includes('write')`,
    `!(${day} && u.profile.public)`,
    `!(u.profile.public && ${day})`,
    `${otherDay} || u.profile.public`,
  ])('is a range next to a test that can throw: %s', (body) => {
    vi.stubEnv('TZ', 'America/New_York')
    const where = JSON.stringify(whereOf(ruleOf(body)))
    expect(new Set(where.match(/\d{4}-[^"]+/g))).toEqual(
      new Set(['2000-01-01T05:00:00.000Z', '2000-01-02T05:00:00.000Z']),
    )
  })
})

test('the hour that a change of clocks gives back to October is in October', () => {
  vi.stubEnv('TZ', 'America/St_Johns')
  expect(
    whereOf(expr((u) => u.createdAt.getFullYear() === 2009 && u.createdAt.getMonth() === 9)),
  ).toEqual({
    OR: [
      between('2009-10-01T02:30Z', '2009-11-01T02:30Z'),
      between('2009-11-01T02:31Z', '2009-11-01T03:30Z'),
    ],
  })
})

test('in a repeated hour, date-fns finds an earlier time a year ahead, and so does the query', () => {
  vi.stubEnv('TZ', 'America/New_York')
  const second = new Date('2024-11-03T06:45Z')
  expect(fns.differenceInYears(second, new Date('2024-11-03T05:50Z'))).toBe(-1)
  expect(whereOf(expr((u) => fns.differenceInYears(second, u.createdAt) < 0))).toEqual({
    createdAt: { gt: new Date('2024-11-03T05:45Z') },
    OR: [
      { createdAt: { lt: new Date('2024-11-03T06:00Z') } },
      { createdAt: { gte: new Date('2025-11-03T06:45Z') } },
    ],
  })
})

test('a stored rule with dayjs takes dates, and does not guess at text', () => {
  const stored = (rule) => deserialize(serialize(rule))
  const isOld = stored(expr((u) => dayjs(u.createdAt).isBefore()))
  expect(whereOf(isOld)).toEqual({ createdAt: { lt: NOW } })
  expect(isOld({ createdAt: '2024-01-01T00:00:00Z' })).toBe(true)
  expect(() => isOld({ createdAt: '2024-01-01' })).toThrow()
  expect(refusalOf(stored(expr((u) => dayjs(u.name).isBefore()))).code).toBe(
    'unsupported-operation',
  )
  expect(() => serialize((u) => dayjs(u.deletedAt ?? '2024-01-01').isBefore())).toThrow(
    /parse text/,
  )
})

test('a stored rule holds what Date can state, and refuses the rest by name', () => {
  const json = serialize((u) => isToday(u.createdAt))
  expect(JSON.parse(json).version).toBe(2)
  expect(whereOf(deserialize(json))).toEqual(between('2024-03-15', '2024-03-16'))
  expect(JSON.parse(serialize((u) => isPast(u.createdAt))).version).toBe(1)
  expect(() => serialize((u) => isPast(addMonths(u.createdAt, 1)))).toThrow(/addMonths\(\).*stored/)
})

describe('a rule in frequent use', () => {
  function warmed(rule) {
    for (let call = 0; call < CALLS_BEFORE_REUSE + 4; call++) whereOf(rule)
    expect(expandOrReplay(rule), 'it is not interpreted again').toHaveProperty('cached')
    return rule
  }

  test.each([
    'isToday(u.createdAt)',
    'dayjs(u.createdAt).isToday()',
    "dayjs(u.createdAt).isSame(undefined, 'day')",
    "dayjs().startOf('day').isSame(dayjs(u.createdAt).startOf('day'))",
    'differenceInCalendarDays(Date.now(), u.createdAt) === 0',
  ])('follows the clock and the zone: %s', (body) => {
    const rule = warmed(ruleOf(body))
    vi.setSystemTime('2024-06-01T12:00Z')
    expect(whereOf(rule)).toEqual(between('2024-06-01', '2024-06-02'))
    vi.stubEnv('TZ', 'Asia/Tokyo')
    expect(whereOf(rule)).toEqual(between('2024-05-31T15:00Z', '2024-06-01T15:00Z'))
  })

  test('follows the clock to the millisecond', () => {
    const rule = warmed(expr((u) => isPast(u.createdAt)))
    vi.setSystemTime(+NOW + 2)
    expect(whereOf(rule)).toEqual({ createdAt: { lt: new Date(+NOW + 2) } })
  })

  test('follows the defaults of date-fns', () => {
    const rule = warmed(expr((u) => isSameWeek(u.createdAt, 1710504000000)))
    expect(whereOf(rule)).toEqual(between('2024-03-10', '2024-03-17'))
    fns.setDefaultOptions({ weekStartsOn: 1 })
    onTestFinished(() => fns.setDefaultOptions({ weekStartsOn: undefined }))
    expect(whereOf(rule)).toEqual(between('2024-03-11', '2024-03-18'))
  })

  test('follows the locale of dayjs, with no value in the rule that changes', () => {
    const rule = warmed(expr((u) => +dayjs(u.createdAt).startOf('week') >= 1710028800000))
    expect(whereOf(rule)).toEqual({ createdAt: { gte: new Date('2024-03-10') } })
    dayjs.locale({ name: 'monday', weekStart: 1 })
    onTestFinished(() => dayjs.locale('en'))
    expect(whereOf(rule)).toEqual({ createdAt: { gte: new Date('2024-03-11') } })
  })

  test('finds a bound in local time from a guess', () => {
    vi.stubEnv('TZ', 'America/New_York')
    const now = new Date('2024-08-15T12:34:56.789Z')
    const rule = warmed(expr((u) => differenceInDays(now, u.createdAt) > 30))
    // The function sets a day once each time that it runs. Halving would run it over 50 times.
    const setDate = vi.spyOn(Date.prototype, 'setDate')
    onTestFinished(() => setDate.mockRestore())
    expect(whereOf(rule)).toEqual({ createdAt: { lt: new Date('2024-07-15T12:34:56.790Z') } })
    expect(setDate.mock.calls.length).toBeGreaterThan(0)
    expect(setDate.mock.calls.length).toBeLessThan(20)
  })
})
