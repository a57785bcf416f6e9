import type { AnyFunction } from '../../ir/attachment.js'
import { isObject } from '../../ir/values.js'
import { supportForLibraries } from '../../predicates/libraries.js'

const DATE_FNS_NAME =
  /^(is(After|Before|Equal|Future|Past|Valid|Weekend|Tomorrow|WithinInterval|\w+day|(Same|This)\w+)|(add|sub|get|startOf|endOf|differenceIn)\w*(Da(y|te)|Week|Month|Quarter|Year|Hour|Minute|[Ss]econd|Time)s?|compare(Asc|Desc)|areIntervalsOverlapping|fromUnixTime|toDate|add|sub)$/

/** Says which import would teach us a function, going by its looks. */
export function libraryHint(fn: AnyFunction, receiver: unknown): string | undefined {
  const isDayjs = [fn, receiver].some((it) => '$utils' in Object(it) || 'isDayjs' in Object(it))
  const name = isDayjs ? 'dayjs' : 'date-fns'
  const isLikely = isDayjs || DATE_FNS_NAME.test(fn.name)
  const loaded = supportForLibraries().libraries.find((library) => library.name === name)
  if (loaded) return loaded.hint?.(fn, isLikely)
  const subject = isDayjs ? 'For dayjs' : 'If it is from date-fns'
  return isLikely
    ? `${subject}, add import 'prisma-expressionify/${name}' before any query.`
    : undefined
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
