const MINUTE = 60_000
const DAY = 1440 * MINUTE

/** Each zone, with times at which its clocks changed. */
export const ZONES = {
  UTC: ['2024-03-01T00:00Z', '2023-01-31T00:00Z'],
  'America/New_York': ['2024-11-03T06:00Z', '2024-03-10T07:00Z'],
  // At midnight, in both directions.
  'America/Sao_Paulo': ['2018-02-18T02:00Z', '2017-10-15T03:00Z'],
  // By half an hour, from an offset of ten and a half, on the first of a month.
  'Australia/Lord_Howe': ['2023-09-30T15:30Z', '2023-04-01T15:00Z'],
  // At one minute past midnight, so that the date goes back.
  'America/St_Johns': ['2009-11-01T02:31Z', '2010-03-14T03:31Z'],
  // The last hour of a Saturday is skipped, and so the end of a week.
  'America/Nuuk': ['2024-03-31T01:00Z', '2024-10-27T01:00Z'],
  // A whole day was skipped.
  'Pacific/Apia': ['2011-12-30T10:00Z', '2011-09-24T14:00Z'],
}

/**
 * Times whole days and months away from a change of clocks or a month's end, and a little to either
 * side. That is where calendar arithmetic turns back.
 */
export function timeNear(g, change) {
  const date = new Date(change)
  const way = g.below(4)
  if (way === 0) date.setMonth(date.getMonth() + g.pick([0, 1, 2, -1]), g.pick([0, -1, -2, 1]))
  else if (way === 1) date.setUTCMonth(date.getUTCMonth() + g.pick([1, -1, 12, -12, 3, -6]))
  else date.setTime(+date + DAY * g.pick([0, 0, 0, 1, -1, 2, -2, 7, -7, -30, 30]))
  if (g.below(6) === 0) date.setHours(0, 0, 0, 0)
  const minutes = g.pick([0, 0, 10, -10, 30, -30, 45, -45, 60, -60, 80, -80, 600, -600])
  return +date + minutes * MINUTE + g.pick([0, 0, 0, -1, 1])
}

/** Rows far from the others: dayjs takes the years below 100 for those of the last century. */
export const FAR_TIMES = ['0001-06-01', '0099-12-31', '1890-01-01', '1970-01-01', '9000-01-31'].map(
  Date.parse,
)
