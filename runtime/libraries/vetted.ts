// The recipes that keep the promise in `cache/vetted.ts`. They are listed here so that only an app
// that imports a library's entry bundles the names.

export const VETTED_DATE_FNS = `isBefore isAfter isEqual isPast isFuture compareAsc compareDesc
  isSameSecond isSameMinute isSameHour isSameDay isSameWeek isSameISOWeek isSameMonth isSameQuarter
  isSameYear isThisSecond isThisMinute isThisHour isToday isTomorrow isYesterday isThisWeek
  isThisISOWeek isThisMonth isThisQuarter isThisYear isSunday isMonday isTuesday isWednesday
  isThursday isFriday isSaturday isWeekend isValid isWithinInterval areIntervalsOverlapping getTime
  getUnixTime getYear getMonth getDate getDay getHours getMinutes getSeconds
  differenceInMilliseconds differenceInSeconds differenceInMinutes differenceInHours
  differenceInDays differenceInWeeks differenceInBusinessDays differenceInCalendarDays
  differenceInCalendarMonths differenceInCalendarYears differenceInMonths differenceInQuarters
  differenceInYears differenceInCalendarWeeks differenceInCalendarISOWeeks
  differenceInCalendarQuarters toDate fromUnixTime addMilliseconds subMilliseconds addSeconds
  subSeconds addMinutes subMinutes addHours subHours addDays subDays addWeeks subWeeks addMonths
  subMonths addQuarters subQuarters addYears subYears addBusinessDays subBusinessDays add sub
  startOfSecond endOfSecond startOfMinute endOfMinute startOfHour endOfHour startOfDay endOfDay
  startOfMonth startOfWeek endOfWeek startOfISOWeek endOfISOWeek endOfMonth startOfQuarter
  endOfQuarter startOfYear endOfYear`

/** A dot marks a method of a dayjs object. */
export const VETTED_DAYJS = `dayjs dayjs.utc dayjs.unix .clone .add .subtract .startOf .endOf .diff
  .isBefore .isAfter .isSame .isSameOrBefore .isSameOrAfter .isBetween .isToday .isTomorrow
  .isYesterday .isValid .year .month .date .day .hour .minute .second .millisecond .valueOf .unix
  .toDate .toISOString .utc .local`
