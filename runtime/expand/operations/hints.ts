import type { AnyFunction } from '../../ir/attachment.js'
import { isObject } from '../../ir/values.js'
import { hasLibrary } from '../../predicates/libraries.js'

const DATE_FNS_NAME =
  /^(is(After|Before|Equal|Future|Past|Valid|Weekend|Tomorrow|WithinInterval|\w+day|(Same|This)\w+)|(add|sub|get|startOf|endOf|differenceIn)\w*(Da(y|te)|Week|Month|Quarter|Year|Hour|Minute|[Ss]econd|Time)s?|compare(Asc|Desc)|areIntervalsOverlapping|fromUnixTime|toDate|add|sub)$/

/** Common functions of date-fns that have no translation. */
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

/** What zod 3 and zod 4 say about a schema. */
interface Schema {
  readonly '~standard'?: { readonly vendor?: string }
  readonly shape?: Record<string, Schema>
  readonly def?: { readonly type?: unknown }
}

/** For a call of a zod schema's method: the test to write in its place. `call` is its source. */
export function zodHint(receiver: unknown, call: string): string | undefined {
  if (!isObject(receiver) || (receiver as Schema)['~standard']?.vendor !== 'zod') return undefined
  const value = /\(([\w$.?]+)\)$/.exec(call)?.[1] ?? 'value'
  const fields = Object.entries((receiver as Schema).shape ?? {})
  const tests =
    fields.length > 0
      ? fields.slice(0, 3).map(([key, field]) => typeTest(`${value}?.${key}`, field))
      : [typeTest(value, receiver)]
  return `Test the value itself instead, such as: ${tests.join(' && ')}.`
}

function typeTest(value: string, schema: Schema): string {
  // In zod 3 only the class names the type.
  const name = `${schema.def?.type ?? schema.constructor.name}`.toLowerCase()
  if (name.endsWith('array')) return `Array.isArray(${value})`
  return `typeof ${value} === '${/number|boolean|bigint|object/.exec(name)?.[0] ?? 'string'}'`
}
