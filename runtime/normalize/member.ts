import { callMethod, METHODS } from '../expand/evaluate.js'
import { isDecimal } from '../expand/values.js'
import type { Origin } from '../tree/error.js'
import { compare, isAmong, isGuessed } from './compare.js'
import { dateMethod } from './date.js'
import { decimalMethod } from './decimal.js'
import { readKey } from './dynamic.js'
import { readField } from './field.js'
import { countOf } from './list.js'
import { negate, refusal } from './logic.js'
import {
  attempt,
  boolean,
  cases,
  eachValue,
  isNullish,
  just,
  known,
  refuse,
  andThen,
  THROWS,
  typeOf,
} from './outcome.js'
import type { Datum, Known, Result } from './outcome.js'
import type { Job } from './scope.js'
import { lengthOf, positionIn, textMethod, toText } from './text.js'

/** A real value of the same kind, to ask JavaScript what that kind has. */
export function sampleOf(datum: Datum): unknown {
  if (datum.kind === 'known') return datum.value
  if (datum.kind === 'list') return []
  const type = typeOf(datum)
  if (type === 'date') return new Date(0)
  return (
    ({ boolean: true, number: 0, bigint: 0n, string: '', enum: '' } as Record<string, unknown>)[
      `${type}`
    ] ?? {}
  )
}

function isDynamic(datum: Datum): boolean {
  if (datum.kind !== 'stored')
    return datum.kind === 'dynamic' || (datum.kind === 'list' && !!datum.holder)
  return datum.scalar.kind === 'column' && !!datum.scalar.path
}

/** `datum.name`. */
export function read(job: Job, datum: Datum, name: string, origin?: Origin): Result {
  if (datum.kind === 'entity') return readField(job, datum, name, origin)
  if (datum.kind === 'known') return attempt(() => (datum.value as Record<string, unknown>)[name])
  if (datum.kind === 'opaque') return just(datum.why)
  const isLength = name === 'length'
  if (datum.kind === 'dynamic') return readKey(job, datum, name, origin)
  if (isLength && datum.kind === 'list') return just(countOf(datum))
  if (isLength && datum.kind === 'stored' && datum.type === 'string')
    return just(lengthOf(datum, origin))
  const isIndex = /^(0|[1-9]\d{0,8})$/.test(name)
  if (isIndex && datum.kind === 'list') {
    if (datum.holder) return readKey(job, datum.holder, Number(name), origin)
    const problem = 'This reads an item by its position, which the database cannot do.'
    return refuse(origin, problem, 'Use some(), every() or length.', 'order-dependent')
  }
  if (isDynamic(datum)) {
    if (isIndex && typeOf(datum) === 'string' && !isGuessed(datum)) {
      const problem = 'If this Json value is text, an index reads one letter of it.'
      return refuse(origin, problem, 'Test Array.isArray(x) first.', 'mixed-types')
    }
    return known((sampleOf(datum) as Record<string, unknown>)[name])
  }
  const values = eachValue(datum)
  if (values) return andThen(values, (value) => read(job, value, name, origin))
  const hint = isIndex ? 'Use startsWith() or charAt().' : 'Check the name against the schema.'
  return refuse(origin, `The database cannot read ${name} of this value.`, hint)
}

/** `self.name(...args)`. */
export function call(self: Datum, name: string, args: Datum[], origin?: Origin): Result {
  if (isNullish(self)) return THROWS
  if (self.kind === 'opaque') return just(self.why)
  const isDecimalValue = self.kind === 'known' ? isDecimal(self.value) : typeOf(self) === 'decimal'
  const sample = sampleOf(self) as Record<string, unknown>
  // Only data can be of a kind that lacks the method. Anywhere else it is a mistake.
  if (isDynamic(self) && typeof sample[name] !== 'function') {
    return isGuessed(self) && typeOf(self) === 'number' && DECIMAL_HINT.test(name)
      ? unsupported(name, origin)
      : THROWS
  }
  if (!METHODS.has(name)) return unsupported(name, origin)
  const data = [self, ...args]
  if (data.every((datum): datum is Known => datum.kind === 'known')) {
    const [of, ...values] = data.map(({ value }) => value)
    return attempt(() => callMethod(of, name, values))
  }
  const values = eachValue(self)
  if (values) return andThen(values, (value) => call(value, name, args, origin))
  const type = typeOf(self)
  const result =
    type === 'string'
      ? textMethod(self, name, args, origin)
      : isDecimalValue
        ? decimalMethod(self, name, args, origin)
        : type === 'date' && self.kind === 'stored'
          ? dateMethod(self, name, origin)
          : name === 'toString' && args.length === 0
            ? toText(self, origin)
            : args.length === 1
              ? listMethod(self, name, args[0] as Datum, origin)
              : undefined
  return (
    result ??
    (isGuessed(self) && name !== 'includes' && name !== 'indexOf' && self.kind === 'list'
      ? THROWS
      : unsupported(name, origin))
  )
}

const DECIMAL_HINT = /^(toNumber|equals|eq|[gl]te?|greaterThan|lessThan|comparedTo|cmp|is[ZNP])/

function unsupported(name: string, origin: Origin | undefined): Result {
  const hint = /^(plus|add|minus|sub|times|mul|div)/.test(name)
    ? 'Calculate with toNumber(), or move the arithmetic to the other side of the comparison.'
    : 'Apply it to the other side of the comparison, or use one of the methods in docs/translation.md.'
  return refuse(origin, `${name}() has no translation for this value and these arguments.`, hint)
}

function listMethod(self: Datum, name: string, sought: Datum, origin?: Origin): Result | undefined {
  if (name !== 'includes' && name !== 'indexOf') return undefined
  if (self.kind === 'list') {
    const found = self.some((item) =>
      item.kind === 'known' && sought.kind === 'known' && name === 'includes'
        ? isAmong(item, [sought.value], origin)
        : compare('===', item, sought, origin),
    )
    const first = refusal(
      origin,
      'Items in a database have no position.',
      'Use includes().',
      'order-dependent',
    )
    return name === 'includes' ? boolean(found) : positionIn(found, first, origin)
  }
  if (self.kind !== 'known' || !Array.isArray(self.value) || name !== 'indexOf') return undefined
  const list: unknown[] = self.value
  const firstAt = new Map(list.map((value, index) => [value, index] as const).reverse())
  return cases([
    ...[...firstAt]
      .reverse()
      .map(([value, index]) => [isAmong(sought, [value], origin), known(index)] as const),
    [negate(isAmong(sought, list, origin)), known(-1)],
  ])
}
