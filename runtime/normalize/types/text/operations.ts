import { tagOf } from '../../../ir/values.js'
import type { Origin } from '../../../ir/error.js'
import { fitsCase } from '../../compare/same-type.js'
import { compare, isAmong, isGuessed } from '../../compare/compare.js'
import type { Filter, Operation, TestOf } from '../../../ir/filter.js'
import { FALSE, refusal, TRUE } from '../../../ir/logic.js'
import { extend } from '../number/arithmetic.js'
import {
  boolean,
  compute,
  eachValue,
  either,
  just,
  known,
  refuse,
  scalarOf,
  andThen,
  THROWS,
  typeOf,
} from '../../cases/cases.js'
import type { Datum, Result, Stored } from '../../cases/cases.js'
import { matches } from './regexp.js'

/** Longer text has too many parts to list them all. */
const MAX_LISTED = 64

/** `String(datum)`. Every outcome is a string. */
export function toText(datum: Datum, origin: Origin | undefined): Result {
  if (datum.kind === 'known') return known(String(datum.value))
  if (typeOf(datum) === 'string') return just(datum)
  if (isGuessed(datum) && typeOf(datum) !== 'boolean') return THROWS
  const values = eachValue(datum)
  if (values) return andThen(values, (value) => toText(value, origin))
  if (
    datum.kind === 'stored' &&
    (datum.type === 'bigint' || (datum.type === 'number' && datum.whole))
  ) {
    return just({ ...compute('string', 'toText', datum), textOf: datum })
  }
  const problem = 'The database cannot write this value as text in the way that JavaScript does.'
  return refuse(
    origin,
    problem,
    "Compare the value itself. For a Json value, test typeof x === 'string' first.",
    'mixed-types',
  )
}

export function concat(a: Datum, b: Datum): Result {
  if (a.kind === 'known' && b.kind === 'known') return known(`${a.value}${b.value}`)
  if (a.kind === 'known' && a.value === '') return just(b)
  return just(b.kind === 'known' && b.value === '' ? a : compute('string', 'concat', a, b))
}

export function search(
  operator: TestOf<'text'>['operator'],
  text: Datum,
  part: Datum,
  origin?: Origin,
): Filter {
  if (part.kind === 'known' && part.value === '') return TRUE
  if (text.kind === 'known') {
    const whole = text.value as string
    if (part.kind === 'known') {
      return whole[operator === 'contains' ? 'includes' : operator](part.value as string)
        ? TRUE
        : FALSE
    }
    // `path.startsWith(row.prefix)` holds where the column is one of the path's prefixes.
    if (whole.length <= (operator === 'contains' ? MAX_LISTED : MAX_LISTED * 8)) {
      const cuts = Array.from({ length: whole.length + 1 }, (_, index) => index)
      const tails = operator === 'startsWith' ? [whole] : cuts.map((cut) => whole.slice(cut))
      const parts =
        operator === 'endsWith'
          ? tails
          : tails.flatMap((tail) => cuts.map((cut) => tail.slice(0, cut)))
      // Half of a surrogate pair is never stored.
      return isAmong(
        part,
        [...new Set(parts)].filter((each) => !/\p{Cs}/u.test(each)),
        origin,
      )
    }
    text = compute('string', 'concat', text, { kind: 'known', value: '' })
  }
  if (text.kind === 'stored' && text.curve && operator === 'startsWith' && part.kind === 'known') {
    const { length } = part.value as string
    return compare(
      '===',
      { ...text, curve: extend(text.curve, (all: string) => all.slice(0, length)) },
      part,
      origin,
    )
  }
  const [left, right] = [scalarOf(text), scalarOf(part)]
  if (left.kind === 'refused') return left
  if (right.kind === 'refused') return right
  if (right.kind === 'value' && !fitsCase(left, right.value as string)) return FALSE
  return { kind: 'text', operator, left, right, negated: false, orNull: false, origin }
}

export function lengthOf(text: Stored, origin: Origin | undefined): Stored {
  const length = compute('number', 'length', text)
  const isPositive = compare('!==', text, { kind: 'known', value: '' }, origin)
  return { ...length, whole: true, curve: { source: length.scalar, isPositive } }
}

export function positionIn(found: Filter, first: Filter, origin: Origin | undefined): Result {
  const scalar = refusal(
    origin,
    'The database cannot find this position.',
    'Compare indexOf() with -1, or use includes().',
  )
  return just({ kind: 'stored', type: 'number', scalar, position: { found, first } })
}

const REWRITES: Record<string, Operation> = {
  toLowerCase: 'lower',
  toUpperCase: 'upper',
  trim: 'trim',
  trimStart: 'trimStart',
  trimEnd: 'trimEnd',
}

/** A string's method. The text or one of the arguments is stored. */
export function textMethod(
  text: Datum,
  name: string,
  args: Datum[],
  origin?: Origin,
): Result | undefined {
  const [first] = args
  const pattern =
    first?.kind === 'known' && tagOf(first.value) === 'RegExp' ? (first.value as RegExp) : undefined
  if (Object.hasOwn(REWRITES, name)) {
    return text.kind === 'stored'
      ? just(compute('string', REWRITES[name] as Operation, text))
      : undefined
  }
  switch (name) {
    case 'toString':
    case 'valueOf':
      return just(text)
    case 'includes':
    case 'startsWith':
    case 'endsWith':
    case 'indexOf':
      if (!first || args.length > 1 || pattern) return undefined
      return andThen(toText(first, origin), (part) =>
        name === 'indexOf'
          ? positionIn(
              search('contains', text, part, origin),
              search('startsWith', text, part, origin),
              origin,
            )
          : boolean(search(name === 'includes' ? 'contains' : name, text, part, origin)),
      )
    case 'match': {
      if (!pattern || pattern.sticky) return undefined
      const why = refusal(
        origin,
        'The database cannot give the parts of a match.',
        'Use pattern.test(text).',
      )
      const match = just({ kind: 'opaque', truthy: TRUE, why })
      return either(matches(text, pattern.source, pattern.flags, origin), match, known(null))
    }
    case 'concat':
      return args.reduce(
        (sum, arg) => andThen(sum, (a) => andThen(toText(arg, origin), (b) => concat(a, b))),
        just(text),
      )
    case 'slice':
    case 'substring':
    case 'charAt':
      return text.kind === 'stored' ? cut(text, name, args) : undefined
    default:
      return undefined
  }
}

function cut(text: Stored, name: string, args: Datum[]): Result | undefined {
  if (
    args.some(
      (arg) => arg.kind !== 'known' || (arg.value !== undefined && typeof arg.value !== 'number'),
    )
  )
    return undefined
  const LONGEST = 2 ** 30
  const index = (arg: Datum | undefined, absent: number): number => {
    const value = (arg?.kind === 'known' ? (arg.value as number | undefined) : undefined) ?? absent
    return Math.max(-LONGEST, Math.min(LONGEST, Math.trunc(value) || 0))
  }
  let range = [index(args[0], 0), index(args[1], LONGEST)] as [number, number]
  if (name === 'substring') range = [Math.max(0, Math.min(...range)), Math.max(0, ...range)]
  if (name === 'charAt') range = range[0] < 0 ? [0, 0] : [range[0], range[0] + 1]
  const [start, end] = range
  const bounds = (end === LONGEST ? [start] : range).map((value): Datum => ({
    kind: 'known',
    value,
  }))
  const curve = start === 0 ? extend(text.curve, (whole: string) => whole.slice(0, end)) : undefined
  return just({ ...compute('string', 'slice', text, ...bounds), curve })
}
