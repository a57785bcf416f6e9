import type { Term } from '../../ir/condition.js'
import { ExpressionifyError, type ErrorCode } from '../../ir/error.js'
import { isObject, isPlainObject } from '../../ir/values.js'
import type { Methods } from '../../predicates/libraries.js'
import type { Expansion, Site } from '../state/expansion.js'
import { ANYTHING, NOTHING, sortOf, type Possible } from './possible.js'
import { isReference, isSame, snapshot } from './real.js'

/** Marks the functions that stand for function literals inside a tree. */
export const CLOSURE = Symbol('closure')

/** A choice whose arms stay values, so that `(u.vip ? gold : basic).limit` can read each. */
interface Fork {
  readonly test: Term
  readonly yes: unknown
  readonly no: unknown
  readonly hasObjects: boolean
}

/** A value that depends on the row. Everything else that expansion handles is a real value. */
export class Unknown {
  constructor(
    readonly term: Term,
    readonly possible: Possible = ANYTHING,
    readonly fork?: Fork,
    /** For a choice: how many choices follow one another in its last arm. */
    readonly arms = 0,
    /** For an object of a library, such as `dayjs(row.at)`. The term is its date. */
    readonly methods?: Methods,
  ) {}

  /** The term, for a place that may hand on the value itself and does not only read it. */
  handOn(): Term {
    return this.term
  }

  [Symbol.toPrimitive](): never {
    throw new ExpressionifyError(
      'unsupported-operation',
      'An array or object that holds part of the row is used as text or as a number.',
      'Use the values inside it one by one.',
      this.term.origin,
    )
  }
}

/**
 * Takes a place in a list or object whose shape depends on the row: see `gaps.ts`. It is no value,
 * so its term is a refusal. `reads` is what the container takes from the row there.
 */
export class Gap extends Unknown {
  constructor(
    readonly reads: Term,
    error: () => ExpressionifyError,
  ) {
    super({ kind: 'refused', error, inputs: [reads] })
  }
}

export const THROWS: Unknown = new Unknown({ kind: 'throw' }, NOTHING)

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || isPlainObject(value)
}

/** Whether a value is from the row, or is an array or object with such a value inside. */
export function holdsRow(expansion: Expansion, value: unknown): boolean {
  if (value instanceof Unknown) return true
  if (!expansion.rowIsInContainer || !isContainer(value)) return false
  const seen = new Set([value])
  for (const container of seen) {
    for (const member of Object.values(container)) {
      if (member instanceof Unknown) return true
      if (isContainer(member)) seen.add(member)
    }
  }
  return false
}

export function isClosure(value: unknown): boolean {
  return typeof value === 'function' && CLOSURE in value
}

export function termOf(expansion: Expansion, value: unknown): Term {
  if (value instanceof Unknown) return value.handOn()
  if (typeof value !== 'object' || !isReference(value)) return { kind: 'value', value }
  if (!holdsRow(expansion, value)) {
    // The end of a branch undoes its changes to a container, so the term takes a copy.
    const copy = expansion.contents?.get(value)?.value
    return { kind: 'value', value: copy ?? snapshot(value) }
  }
  if (Array.isArray(value) && !value.some((item) => item instanceof Gap)) {
    return { kind: 'array', items: Array.from(value, (item) => termOf(expansion, item)) }
  }
  const partOf = (part: unknown): Term =>
    part instanceof Gap ? part.reads : termOf(expansion, part)
  return {
    kind: 'object',
    entries: Object.entries(value).map(([key, part]) => [key, partOf(part)]),
  }
}

/** `Object.is`, for real values and unknowns alike. */
export function isSameValue(a: unknown, b: unknown): boolean {
  return a instanceof Unknown || b instanceof Unknown ? a === b : isSame(a, b)
}

/** Notes that a value was computed: the rows for which that throws are out, used or not. */
export function evaluated<Value>(expansion: Expansion, value: Value): Value {
  if (value instanceof Unknown && value.term.kind !== 'variable' && !(value instanceof Gap)) {
    ;(expansion.steps ??= []).push(value.term)
  }
  return value
}

export function isFork(value: unknown): value is Unknown & { fork: Fork } {
  return value instanceof Unknown && value.fork !== undefined
}

/** Whether later code may look inside the value, which it cannot do through a term. */
export function hasObjects(value: unknown): boolean {
  if (!(value instanceof Unknown)) return isReference(value)
  return value.fork?.hasObjects === true || value.methods !== undefined
}

/** The result of a method whose subject or arguments depend on the row. */
export function methodCall(site: Site, of: Term, name: string, given: unknown[]): Unknown {
  const args = given.map((arg) => termOf(site.expansion, arg))
  return new Unknown({ kind: 'method', of, name, args, origin: site.origin })
}

export function possibleOf(value: unknown): Possible {
  return value instanceof Unknown ? value.possible : sortOf(value)
}

export function armsOf(value: unknown): number {
  return value instanceof Unknown ? value.arms : 0
}

export function choose(
  expansion: Expansion,
  test: Term,
  yes: unknown,
  no: unknown,
  fork = false,
): Unknown {
  const term: Term = {
    kind: 'choice',
    test,
    yes: termOf(expansion, yes),
    no: termOf(expansion, no),
  }
  const objects = hasObjects(yes) || hasObjects(no)
  const arms = armsOf(no) + 1
  const possible = possibleOf(yes) | possibleOf(no)
  if (!fork && !objects) return new Unknown(term, possible, undefined, arms)
  // The term would not follow a later change to either object.
  for (const arm of [yes, no])
    if (isObject(arm) && expansion.createdAt?.has(arm)) expansion.createdAt.set(arm, -1)
  return new Unknown(term, possible, { test, yes, no, hasObjects: objects }, arms)
}

/** A value that cannot be translated. The error waits until it is known that a row reaches it. */
export function refuse(
  { expansion, origin }: Site,
  inputs: readonly unknown[],
  problem: string,
  hint: string,
  code: ErrorCode = 'unsupported-operation',
): Unknown {
  return new Unknown({
    kind: 'refused',
    error: () => new ExpressionifyError(code, problem, hint, origin),
    // A callback that was not run may read any part of the row.
    inputs: inputs.map((input) => (isClosure(input) ? expansion.row : termOf(expansion, input))),
    origin,
  })
}
