import { isObject } from '../../../ir/values.js'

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
