// Rules that call a date library, in the form of those in `rules.js`.
import 'prisma-expressionify/date-fns'
import 'prisma-expressionify/dayjs'
import { addDays, addMonths, differenceInYears, isPast, isSameMonth } from 'date-fns'
import { startOfMonth, subDays, subYears } from 'date-fns'
import dayjs from 'dayjs'
import { expr } from 'prisma-expressionify'

export const LIBRARY_RULES = [
  {
    name: 'date-fns: the end of a trial, from the clock',
    model: 'user',
    given: (n) => 7 + (n % 90),
    rule: (days) => expr((u) => isPast(addDays(u.createdAt, days))),
    where: (days) => ({ createdAt: { lt: subDays(new Date(), days) } }),
  },
  {
    name: 'date-fns: the same month',
    model: 'post',
    given: (n) => new Date(2020 + (n % 7), n % 12, 1 + (n % 25)),
    rule: (day) => expr((p) => isSameMonth(p.createdAt, day)),
    where: (day) => ({
      createdAt: { gte: startOfMonth(day), lt: addMonths(startOfMonth(day), 1) },
    }),
  },
  {
    name: 'date-fns: an age in years',
    model: 'user',
    given: (n) => 10 + (n % 50),
    rule: (years) => expr((u) => differenceInYears(new Date(), u.dateOfBirth) >= years),
    where: (years) => ({ dateOfBirth: { lte: subYears(new Date(), years) } }),
  },
  {
    name: 'dayjs: an age in days',
    model: 'post',
    given: (n) => 30 + (n % 900),
    rule: (days) => expr((p) => dayjs().diff(p.createdAt, 'day') >= days),
    where: (days) => ({ createdAt: { lte: dayjs().subtract(days, 'day').toDate() } }),
  },
]
