import { callMethod, METHODS } from '../types/methods.js'
import type { Origin } from '../../ir/error.js'
import { compare, isAmong, isDecimalDatum, isGuessed } from '../compare/compare.js'
import { dateMethod } from '../types/date/operations.js'
import { decimalMethod, isDecimalMethod } from '../types/decimal/operations.js'
import { negate, refusal } from '../../ir/logic.js'
import { isDynamic, sampleOf } from './member.js'
import {
  andThen,
  attempt,
  boolean,
  cases,
  eachValue,
  isNullish,
  just,
  known,
  refuse,
  THROWS,
  typeOf,
} from '../cases/cases.js'
import type { Datum, Known, Result } from '../cases/cases.js'
import { positionIn, textMethod, toText } from '../types/text/operations.js'

/** `self.name(...args)`. */
export function call(self: Datum, name: string, args: Datum[], origin?: Origin): Result {
  if (isNullish(self)) return THROWS
  if (self.kind === 'opaque') return just(self.why)
  // Only data can be of a kind that lacks the method. Anywhere else it is a mistake.
  if (isDynamic(self) && typeof (sampleOf(self) as Record<string, unknown>)[name] !== 'function') {
    const mayBeDecimal = isGuessed(self) && typeOf(self) === 'number' && isDecimalMethod(name)
    return mayBeDecimal ? unsupported(name, origin) : THROWS
  }
  if (!METHODS.has(name)) return unsupported(name, origin)
  const data = [self, ...args]
  if (data.every((datum): datum is Known => datum.kind === 'known')) {
    const [of, ...values] = data.map(({ value }) => value)
    return attempt(() => callMethod(of, name, values))
  }
  const values = eachValue(self)
  if (values) return andThen(values, (value) => call(value, name, args, origin))
  return methodOfType(self, name, args, origin) ?? unsupported(name, origin)
}

function methodOfType(
  self: Datum,
  name: string,
  args: Datum[],
  origin?: Origin,
): Result | undefined {
  if (typeOf(self) === 'string') return textMethod(self, name, args, origin)
  if (isDecimalDatum(self)) return decimalMethod(self, name, args, origin)
  if (self.kind === 'stored' && self.type === 'date') return dateMethod(self, name, origin)
  if (name === 'toString' && args.length === 0) return toText(self, origin)
  if (name === 'includes' || name === 'indexOf') {
    return args.length === 1 ? listMethod(self, name, args[0] as Datum, origin) : undefined
  }
  // Without a schema, a field whose slice() or concat() is called is taken to be text.
  return self.kind === 'list' && isGuessed(self) ? THROWS : undefined
}

function unsupported(name: string, origin: Origin | undefined): Result {
  const hint = /^(plus|add|minus|sub|times|mul|div)/.test(name)
    ? 'Calculate with toNumber(), or move the arithmetic to the other side of the comparison.'
    : 'docs/translation.md lists the methods that translate.'
  return refuse(origin, `${name}() has no translation for this value and these arguments.`, hint)
}

function listMethod(self: Datum, name: string, sought: Datum, origin?: Origin): Result | undefined {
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
