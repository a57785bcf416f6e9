import type { Term, Variable } from '../../ir/condition.js'
import { ExpressionifyError, type Origin } from '../../ir/error.js'
import { UNDEFINED } from '../../ir/conditions/terms.js'
import type { Expansion } from '../state/expansion.js'
import { Gap, termOf, type Unknown } from './unknown.js'

// A list or object whose shape depends on the row is still one real object, with gaps in it:
//
//     const problems = ['a']; if (u.age < 18) problems.push('b')    ['a', Optional(age < 18, 'b')]
//     { ...u, extra: 1 }                                            { [SHAPE]: Shape(u), extra: 1 }

/** An item, or the value of a key, that only some rows have. In a list it may be another gap. */
export class Optional extends Gap {
  constructor(
    expansion: Expansion,
    readonly when: Term,
    readonly value: unknown,
  ) {
    const yes = value instanceof Gap ? value.reads : termOf(expansion, value)
    super({ kind: 'choice', test: when, yes, no: UNDEFINED }, () => unreadable(when.origin))
  }
}

/** The `items` that a loop over a list in the row adds, once for each `item` of that list. */
export class Repeated extends Gap {
  constructor(
    expansion: Expansion,
    readonly of: Term,
    readonly item: Variable,
    readonly items: readonly unknown[],
  ) {
    const body = termOf(expansion, items)
    super({ kind: 'iterate', name: 'map', of, item, body }, () => unreadable(of.origin))
  }
}

/** Stands for no item. It marks a list whose order differs from row to row. */
export const UNORDERED: Gap = new Gap(UNDEFINED, () => unreadable(undefined))

/** A value from the row that was spread into an object. */
export interface Layer {
  readonly of: Unknown
  /** Absent if it was spread for every row. */
  readonly when: Term | undefined
  /** The keys that a rest pattern took out. */
  readonly without: readonly string[]
}

/** Marks an object whose keys depend on the row. A key that it lacks may come from a layer. */
export class Shape extends Gap {
  constructor(readonly layers: readonly Layer[]) {
    const items = layers.flatMap(({ of, when }) => (when ? [when, of.term] : [of.term]))
    super({ kind: 'array', items }, () => unreadable(undefined))
  }
}

/** The key under which an object holds its `Shape`. */
export const SHAPE = '\0shape'

export type Container = unknown[] | Record<string, unknown>

export const UNREADABLE = [
  'What this list or object holds depends on the row, and a query cannot follow this use of it.',
  'Ask for its length or one key, or use some(), every(), includes() or filter().',
  'row-dependent-mutation',
] as const

export function unreadable(origin: Origin | undefined): ExpressionifyError {
  const [problem, hint, code] = UNREADABLE
  return new ExpressionifyError(code, problem, hint, origin)
}

/** Notes that the interpreter itself made a list or object, so that no other code holds it. */
export function noteMade<Value extends object>(expansion: Expansion, value: Value): Value {
  ;(expansion.made ??= new Set()).add(value)
  ;(expansion.createdAt ??= new Map()).set(value, expansion.clock)
  return value
}

export function shapeOf(object: unknown): Shape | undefined {
  return (object as Record<string, Shape | undefined>)[SHAPE]
}

export function hasGaps({ hasGaps, made }: Expansion, value: unknown): value is Container {
  if (!hasGaps || !made?.has(value as object)) return false
  return Array.isArray(value) ? value.some((item) => item instanceof Gap) : !!shapeOf(value)
}

/** Notes that a gap goes into a list or object. */
export function placed<Value extends Gap>(expansion: Expansion, gap: Value): Value {
  expansion.hasGaps = expansion.rowIsInContainer = true
  return gap
}
