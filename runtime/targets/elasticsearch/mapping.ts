import { chargeFor } from '../../ir/budget.js'
import type { Literal } from '../../ir/filter.js'
import type { TermValue } from './combine.js'

/** How the index differs from the documents. */
export interface Mapping {
  /** The name in the index of each path that has another: `{ name: 'name.keyword' }`. */
  readonly fields?:
    Readonly<Record<string, string>> | ((path: string) => string | undefined) | undefined
  /** A value as the index holds it, or undefined for the default. It must keep the order of values. */
  readonly convert?:
    | ((
        value: string | number | bigint | boolean | Date,
        path: string,
      ) => string | number | boolean | undefined)
    | undefined
}

/** A field of the index, and how it holds a value. */
export interface IndexField {
  readonly name: string
  convert(value: Literal): TermValue
}

/** `*` in a path stands for the items of a list, which the index holds under the list's own name. */
export function indexedAt({ fields = {}, convert }: Mapping, at: readonly string[]): IndexField {
  const keys = at.filter((key) => key !== '*')
  const path = keys.join('.')
  chargeFor(path)
  const mapped =
    typeof fields === 'function'
      ? fields(path)
      : Object.hasOwn(fields, path)
        ? fields[path]
        : undefined
  const holder = keys.length > 1 ? `${indexedAt({ fields }, keys.slice(0, -1)).name}.` : ''
  const name = mapped ?? holder + keys.at(-1)
  return { name, convert: (value) => convert?.(value, path) ?? asJson(value) }
}

function asJson(value: Literal): TermValue {
  if (typeof value === 'object') return value.toISOString()
  return typeof value === 'bigint' ? `${value}` : value
}
