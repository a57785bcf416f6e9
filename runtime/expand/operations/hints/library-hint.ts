import type { AnyFunction } from '../../../ir/attachment.js'
import { hasLibrary } from '../../../predicates/libraries.js'

const DATE_FNS_NAME =
  /^(is(After|Before|Equal|Future|Past|Valid|Weekend|Tomorrow|WithinInterval|\w+day|(Same|This)\w+)|(add|sub|get|startOf|endOf|differenceIn)\w*(Da(y|te)|Week|Month|Quarter|Year|Hour|Minute|[Ss]econd|Time)s?|compare(Asc|Desc)|areIntervalsOverlapping|fromUnixTime|toDate|add|sub)$/

/** Common functions that the entry does not know. */
const DATE_FNS_UNKNOWN =
  /^(format\w*|parse\w*|set\w*|max|min|clamp|lastDayOf\w+|intervalToDuration)$/

/** Says which import would teach us a function, going by its looks. */
export function libraryHint(fn: AnyFunction, receiver: unknown): string | undefined {
  if ([fn, receiver].some((each) => '$utils' in Object(each) || 'isDayjs' in Object(each))) {
    return hasLibrary('dayjs')
      ? 'docs/dates.md lists what translates of dayjs.'
      : "For dayjs, add import 'prisma-expressionify/dayjs' before any query."
  }
  if (hasLibrary('date-fns') && DATE_FNS_UNKNOWN.test(fn.name))
    return 'If it is from date-fns, docs/dates.md lists the functions that translate.'
  if (!DATE_FNS_NAME.test(fn.name)) return undefined
  return hasLibrary('date-fns')
    ? "If it is from date-fns, see the list in docs/dates.md, and load 'prisma-expressionify/date-fns' as date-fns is loaded: by import or by require()."
    : "If it is from date-fns, add import 'prisma-expressionify/date-fns' before any query."
}
