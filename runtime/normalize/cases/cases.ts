import { isDate } from '../../ir/values.js'
import type { Model } from '../../ir/model.js'
import type { ErrorCode, Origin } from '../../ir/error.js'
import type {
  Column,
  Filter,
  Operation,
  Refused,
  Row,
  Scalar,
  Value,
  ValueType,
} from '../../ir/filter.js'
import { all, any, FALSE, negate, refusal, refusalIn, tooComplex, TRUE } from '../../ir/logic.js'
import { among, valuesOf } from '../../ir/states.js'
import { tidy } from '../simplify/simplify.js'

/** What a term can evaluate to. Null is always `Known`, so JavaScript itself says what it does. */
export type Datum = Known | Stored | Entity | List | Dynamic | Opaque | Refused

export interface Known {
  readonly kind: 'known'
  readonly value: unknown
}

/** A value that the database holds or can compute. It is never null, NaN or infinite. */
export interface Stored {
  readonly kind: 'stored'
  readonly type: ValueType
  /** A date that is not a column is held as its time. */
  readonly scalar: Scalar | Refused
  /** Set if the value only rises, or only falls, with one source. Comparisons are then solved. */
  readonly curve?: Curve | undefined
  /** Set for an integer that is far below 2^53. */
  readonly whole?: boolean
  /** Set if the value follows from the day on which one date column falls. */
  readonly byDay?: { readonly column: Column; at(time: number): unknown } | undefined
  /** Set for the digits of an integer. */
  readonly textOf?: Stored
  /** Set for the result of `indexOf`. */
  readonly position?: Position
  /** Set for a field of a document without a schema, which is taken to have the type it is used as. */
  readonly guessed?: boolean
}

export interface Position {
  readonly found: Filter
  readonly first: Filter
}

export interface Curve {
  readonly source: Scalar | Refused
  /** From the source, as a number or bigint, to the value. Absent when they are the same. */
  readonly at?: ((source: never) => unknown) | undefined
  /** Set when the source is a count or a length. */
  readonly isPositive?: Filter
}

/** A row, or what a to-one relation holds. */
export interface Entity {
  readonly kind: 'entity'
  readonly row: Row
  readonly model: Model
  readonly via: Column | undefined
  /** Fields read so far, where they are the same for every query. */
  readonly cache?: Map<string, Result>
}

export interface List {
  readonly kind: 'list'
  /** Set for a dynamic array, which can be indexed. */
  readonly holder?: Dynamic
  some(test: (item: Datum) => Filter): Filter
  /** Adds up the outcomes that `amount` gives. An item with no outcome is left out. */
  sum(amount: (item: Datum) => readonly Outcome[]): Scalar | Refused
}

/** An object inside a Json value or a document. */
export interface Dynamic {
  readonly kind: 'dynamic'
  readonly column: Column
  /** For a document without a schema: the keys that lead here, without list indexes. */
  readonly keys: readonly string[] | undefined
}

/** Something that is not nullish, of which nothing more can be asked. */
export interface Opaque {
  readonly kind: 'opaque'
  readonly truthy: Filter
  readonly why: Refused
}

export interface Outcome {
  readonly when: Filter
  readonly datum: Datum
}

/** Every row has exactly one of the outcomes, or else `fails`: the term throws for it. */
export interface Result {
  readonly outcomes: readonly Outcome[]
  readonly fails: Filter
  /** Set when the outcomes are those of one dynamic column. */
  readonly holder?: Dynamic
}

const MAX_OUTCOMES = 200_000

export const THROWS: Result = { outcomes: [], fails: TRUE }

export function just(datum: Datum): Result {
  return { outcomes: [{ when: TRUE, datum }], fails: datum.kind === 'refused' ? datum : FALSE }
}

export function known(value: unknown): Result {
  return just({ kind: 'known', value })
}

/** Runs an operation on known values. Only the rows that lead to those values see it throw. */
export function attempt(operation: () => unknown): Result {
  try {
    return known(operation())
  } catch {
    return THROWS
  }
}

export function refuse(
  origin: Origin | undefined,
  problem: string,
  hint: string,
  code?: ErrorCode,
): Result {
  return just(refusal(origin, problem, hint, code))
}

/** Joins results that hold for different rows. Together with `fails` the arms cover all rows. */
export function cases(arms: readonly (readonly [Filter, Result])[], fails: Filter = FALSE): Result {
  const failures = [fails]
  const groups = new Map<unknown, { datum: Datum; whens: Filter[] }>()
  for (const [guard, result] of arms) {
    if (guard === FALSE) continue
    if (result.fails !== FALSE) failures.push(all([guard, result.fails]))
    for (const { when, datum } of result.outcomes) {
      const key = datum.kind !== 'known' ? datum : Object.is(datum.value, -0) ? cases : datum.value
      const group = groups.get(key)
      if (group) group.whens.push(all([guard, when]))
      else groups.set(key, { datum, whens: [all([guard, when])] })
    }
  }
  if (groups.size > MAX_OUTCOMES) throw tooComplex()
  const failing = any(failures)
  const outcomes = Array.from(groups.values(), ({ datum, whens }) => ({
    when: groups.size === 1 ? negate(failing) : any(whens),
    datum,
  }))
  return { outcomes, fails: failing }
}

export function either(test: Filter, yes: Result, no: Result): Result {
  return cases([
    [test, yes],
    [negate(test), no],
  ])
}

export function boolean(test: Filter): Result {
  const isRefused = test.kind === 'refused' && !test.daily
  return isRefused ? just(test) : either(test, known(true), known(false))
}

/** Goes on from each outcome. A refusal stays one. */
export function andThen(result: Result, next: (datum: Exclude<Datum, Refused>) => Result): Result {
  const step = (datum: Datum): Result => (datum.kind === 'refused' ? just(datum) : next(datum))
  const { outcomes, fails } = result
  if (outcomes.length === 1 && fails === FALSE) return step((outcomes[0] as Outcome).datum)
  return cases(
    outcomes.map(({ when, datum }) => [when, step(datum)]),
    fails,
  )
}

export function andThenAll(results: readonly Result[], next: (data: Datum[]) => Result): Result {
  if (results.reduce((count, { outcomes }) => count * outcomes.length, 1) > MAX_OUTCOMES) {
    throw tooComplex()
  }
  const from = (data: Datum[]): Result => {
    const result = results[data.length]
    return result ? andThen(result, (datum) => from([...data, datum])) : next(data)
  }
  return from([])
}

/** The rows whose outcome passes a test. */
export function where({ outcomes, fails }: Result, test: (datum: Datum) => Filter): Filter {
  const tests = outcomes.map(({ datum }) => (datum.kind === 'refused' ? datum : test(datum)))
  if (tests.every((each) => each === TRUE)) return negate(fails)
  return any(outcomes.map(({ when }, index) => all([when, tests[index] as Filter])))
}

/** An enum or a boolean as each of its values in turn, so that JavaScript can run on them. */
export function eachValue(datum: Datum): Result | undefined {
  if (datum.kind !== 'stored' || (datum.type !== 'enum' && datum.type !== 'boolean'))
    return undefined
  const column = datum.scalar as Column
  const values = valuesOf(column) ?? [true, false]
  return cases(values.map((value) => [among(column, [value]), known(value)]))
}

export function isNullish(datum: Datum): boolean {
  return datum.kind === 'known' && datum.value == null
}

/** The type of a datum that a target can hold as a scalar. */
export function typeOf(datum: Datum): ValueType | undefined {
  if (datum.kind !== 'known') return datum.kind === 'stored' ? datum.type : undefined
  const { value } = datum
  if (isDate(value)) return Number.isNaN(+value) ? undefined : 'date'
  const type = typeof value
  if (type === 'number') return Number.isFinite(value) ? type : undefined
  return type === 'string' || type === 'bigint' || type === 'boolean' ? type : undefined
}

export function scalarOf(datum: Datum): Scalar | Refused {
  if (datum.kind === 'stored') return datum.scalar
  return { kind: 'value', type: typeOf(datum), value: (datum as Known).value } as Value
}

export function compute(type: ValueType, operation: Operation, ...data: Datum[]): Stored {
  const args = data.map(scalarOf)
  const refused = args.find((arg) => arg.kind === 'refused')
  const scalar = refused ?? { kind: 'computed', type, operation, args: args as Scalar[] }
  return { kind: 'stored', type, scalar }
}

/** Outcomes of one type as a single scalar, for the rows that have one of them. */
export function collapse(outcomes: readonly Outcome[], type: ValueType): Scalar | Refused {
  const arms = outcomes.map(({ when, datum }) => ({ when: tidy(when), value: scalarOf(datum) }))
  const { value: otherwise } = arms.pop() as (typeof arms)[number]
  for (const { when, value } of [...arms, { when: TRUE, value: otherwise }]) {
    const refused = value.kind === 'refused' ? value : refusalIn(when)
    if (refused) return refused
  }
  const open = arms.filter(({ when }) => when !== FALSE)
  const certain = open.find(({ when }) => when === TRUE)
  if (certain || open.length === 0) return certain?.value ?? otherwise
  return { kind: 'cases', type, arms: open, otherwise } as Scalar
}
