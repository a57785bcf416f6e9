import type { Origin } from '../../../ir/error.js'
import { either, just, known, plain } from '../../cases/cases.js'
import { compose, compute } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation, KnownValue, Operand } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { onDatabaseValue, type Method, type MethodCall } from '../table.js'

export function lengthOf(text: DatabaseValue, origin: Origin | undefined): DatabaseValue {
  const length = compute('number', 'length', text)
  const isPositive = compare('!==', text, plain(''), origin)
  return { ...length, whole: true, monotone: { source: length.scalar, isPositive } }
}

/** An index past the end of any text. */
const END = 2 ** 30

/** The arguments of `slice` for the same part of a text. */
type Range = readonly [start: number, end: number]

/** A method that cuts a part out of a text, at indexes that are plain numbers. */
export function cutting(rangeOf: (first: number, second: number) => Range): Method {
  return onDatabaseValue(({ self, args }) => {
    if (!args.every(isPlainIndex)) return undefined
    return just(slice(self, rangeOf(wholeIndex(args[0], 0), wholeIndex(args[1], END))))
  })
}

/** `text[index]`, which is undefined past the end. An index below zero counts from the end. */
export function letterAt(
  text: DatabaseValue,
  index: number,
  origin: Origin | undefined,
): Evaluation {
  const others = plain(index < 0 ? -index - 1 : index)
  const isInside = compare('>', lengthOf(text, origin), others, origin)
  const letter = slice(text, [index, index === -1 ? END : index + 1])
  return either(isInside, just(letter), known(undefined))
}

export function at({ self, args, origin }: MethodCall<DatabaseValue>): Evaluation | undefined {
  return args.every(isPlainIndex) ? letterAt(self, wholeIndex(args[0], 0), origin) : undefined
}

export function isPlainIndex(arg: Operand): arg is KnownValue {
  return arg.kind === 'known' && (arg.value === undefined || typeof arg.value === 'number')
}

export function wholeIndex(arg: KnownValue | undefined, absent: number): number {
  const value = (arg?.value as number | undefined) ?? absent
  return Math.max(-END, Math.min(END, Math.trunc(value) || 0))
}

function slice(text: DatabaseValue, [start, end]: Range): DatabaseValue {
  const bounds = (end === END ? [start] : [start, end]).map(plain)
  const monotone =
    start === 0 ? compose(text.monotone, (whole: string) => whole.slice(0, end)) : undefined
  return { ...compute('string', 'slice', text, ...bounds), monotone }
}
