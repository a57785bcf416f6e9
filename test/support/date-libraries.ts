import * as fns from 'date-fns'
import dayjs from 'dayjs'
import isBetween from 'dayjs/plugin/isBetween.js'
import isSameOrAfter from 'dayjs/plugin/isSameOrAfter.js'
import isSameOrBefore from 'dayjs/plugin/isSameOrBefore.js'
import isToday from 'dayjs/plugin/isToday.js'
import isTomorrow from 'dayjs/plugin/isTomorrow.js'
import isYesterday from 'dayjs/plugin/isYesterday.js'
import quarterOfYear from 'dayjs/plugin/quarterOfYear.js'
import utc from 'dayjs/plugin/utc.js'
import 'prisma-expressionify/date-fns'
import 'prisma-expressionify/dayjs'

const PLUGINS = [
  isBetween,
  isSameOrAfter,
  isSameOrBefore,
  isToday,
  isTomorrow,
  isYesterday,
  quarterOfYear,
  utc,
]
for (const plugin of PLUGINS) dayjs.extend(plugin)

export { dayjs, fns }
