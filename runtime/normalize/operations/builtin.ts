import { builtinNamed } from '../../ir/condition.js'
import type { Builtin } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import { numeric } from './operators.js'
import { compareNumber } from '../compare/same-type.js'
import { truthy } from '../compare/compare.js'
import { sampleOf } from './member.js'
import {
  calculate,
  extend,
  extreme,
  round,
  type Numeric,
  type Rounding,
} from '../types/number/arithmetic.js'
import {
  attempt,
  boolean,
  compute,
  just,
  known,
  refuse,
  andThen,
  THROWS,
  typeOf,
  where,
} from '../cases/cases.js'
import type { Datum, Known, Result, Stored } from '../cases/cases.js'
import { toText } from '../types/text/operations.js'

/** A global function such as `Number` or `Math.floor`. */
export function builtin(name: Builtin, args: Datum[], origin?: Origin): Result {
  if (args.every((arg): arg is Known => arg.kind === 'known')) {
    return attempt(() => builtinNamed(name)(...(args.map(({ value }) => value) as never[])))
  }
  const [first, ...others] = args as [Datum, ...Datum[]]
  if (first.kind === 'opaque' && name !== 'Boolean') return just(first.why)
  const onNumber = (next: (number: Stored) => Result): Result =>
    numeric(first, (x) => (x.kind === 'known' ? builtin(name, [x], origin) : next(x)), origin)
  const untranslatable = (): Result =>
    refuse(
      origin,
      `${name}() has no translation for this value.`,
      'Apply it to the other side of the comparison.',
    )
  switch (name) {
    case 'Boolean':
      return boolean(truthy(first, origin))
    case 'String':
      return toText(first, origin)
    case 'Array.isArray':
    case 'Number.isFinite':
    case 'Number.isNaN':
      return builtin(name, [{ kind: 'known', value: sampleOf(first) }])
    case 'Number.isInteger': {
      if (first.kind !== 'stored' || first.type !== 'number') return known(false)
      if (first.whole) return known(true)
      const fraction = calculate('%', first, { kind: 'known', value: 1 }, origin)
      return boolean(where(fraction, (rest) => compareNumber(rest as Stored, '===', 0, origin)))
    }
    case 'Number':
      return onNumber((x) =>
        just(
          x.type === 'number'
            ? x
            : { ...compute('number', 'toNumber', x), curve: extend(x.curve, Number) },
        ),
      )
    case 'BigInt':
      return onNumber((x) => {
        if (x.type === 'bigint') return just(x)
        return x.whole
          ? just({ ...compute('bigint', 'toBigInt', x), curve: extend(x.curve, BigInt) })
          : untranslatable()
      })
    case 'new Date':
      if (typeOf(first) === 'date') return just(first)
      if (typeOf(first) !== 'number') return untranslatable()
      return onNumber((x) => {
        const { scalar } = compute('number', 'trunc', x)
        const curve = extend(x.curve, (time: number) => +new Date(time))
        return just({ kind: 'stored', type: 'date', scalar, curve })
      })
    case 'Math.min':
    case 'Math.max': {
      const pick = (a: Numeric, b: Numeric): Result => {
        if (a.kind === 'known' && b.kind === 'known') return builtin(name, [a, b])
        if (typeOf(a) === 'bigint' || typeOf(b) === 'bigint') return THROWS
        return extreme(name === 'Math.min' ? 'min' : 'max', a, b)
      }
      const start = known(name === 'Math.min' ? Infinity : -Infinity)
      return [first, ...others].reduce(
        (best, next) => andThen(best, (a) => numeric(next, (b) => pick(a as Numeric, b), origin)),
        start,
      )
    }
    default:
      return onNumber((x) =>
        x.type === 'bigint' ? THROWS : round(name.slice(5) as Rounding, x, origin),
      )
  }
}
