import type { Origin } from '../ir/error.js'
import { INHERITED, isDate, isDecimal, isObject } from '../ir/values.js'
import { decimal } from '../normalize/types/decimal/stored-decimal.js'
import { invalidRule, unstorable } from './format.js'

/** A value as JSON: itself where JSON keeps it exactly, and otherwise a tagged array. */
export function writeConstant(value: unknown, origin?: Origin, inList?: boolean): unknown {
  if (value === undefined) return ['undefined']
  if (typeof value === 'bigint') return ['bigint', `${value}`]
  if (Object.is(value, -0)) return ['number', '-0']
  if (typeof value === 'number' && !Number.isFinite(value)) return ['number', `${value}`]
  if (isDate(value)) return ['date', value.toJSON() ?? 'invalid']
  if (isDecimal(value)) return ['decimal', value.toFixed()]
  // A look-up in a plain object gives this for 'constructor' and every other inherited name.
  if (value === INHERITED) return ['inherited']
  if (Array.isArray(value) && !inList) {
    return ['list', ...Array.from(value, (item) => writeConstant(item, origin, true))]
  }
  if (!isObject(value) && typeof value !== 'symbol') return value
  throw unstorable('a whole object, function or symbol', origin)
}

/** The form of each tagged constant's text, and how to read it. */
const TAGS = new Map<unknown, [RegExp, (text: string) => unknown]>([
  ['undefined', [/^$/, () => undefined]],
  ['inherited', [/^$/, () => INHERITED]],
  ['number', [/^(-0|NaN|-?Infinity)$/, Number]],
  ['bigint', [/^-?\d{1,1000}$/, BigInt]],
  [
    'date',
    [
      /^(invalid|([+-]\d\d)?\d{4}-\d\d-\d\dT[\d:]{8}(\.\d{1,3})?(Z|[+-]\d\d:\d\d))$/,
      (text) => new Date(text),
    ],
  ],
  ['decimal', [/^(-?\d{1,1000}(\.\d{1,1000})?|NaN|-?Infinity)$/, decimal]],
])

export function isConstant(node: unknown): boolean {
  return !Array.isArray(node) || node[0] === 'list' || TAGS.has(node[0])
}

export function readConstant(node: unknown, index: number, inList?: boolean): unknown {
  if (!isObject(node)) return node
  if (Array.isArray(node)) {
    const [tag, text = ''] = node as unknown[]
    if (tag === 'list' && !inList)
      return node.slice(1).map((item) => readConstant(item, index, true))
    const [form, read] = TAGS.get(tag) ?? []
    if (read && node.length < 3 && typeof text === 'string' && form?.test(text)) {
      const value = read(text)
      if (!isDate(value) || text === 'invalid') return value
      // JavaScript would read February 31 as a day in March.
      const [day = ''] = text.split('T')
      if (value.toJSON() && new Date(day).toJSON()?.startsWith(day)) return value
    }
  }
  throw invalidRule(`node ${index} is a malformed constant`)
}
