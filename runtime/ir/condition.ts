import type { AnyFunction } from './attachment.js'
import type { CalendarStep } from './dates.js'
import type { ExpressionifyError, Origin } from './error.js'
import type { BinaryOperator, LogicalOperator, UnaryOperator } from './tree.js'

/**
 * A function of one row with its helpers inlined and its row-free parts run. It is still
 * JavaScript: a term means what the same expression means there, and may throw.
 */
export interface Condition {
  readonly row: Variable
  readonly body: Term
}

/** The row, or a parameter of a callback. Two variables are the same only if they are one object. */
export interface Variable {
  readonly kind: 'variable'
  readonly name: string
  readonly origin?: Origin | undefined
  /** Set on the row of a stored rule. `share` is how much of the limits its text takes, up to 1. */
  readonly stored?: { readonly share: number; readonly metering: Metering }
}

/** What a translation needs only while it holds a stored rule. */
export interface Metering {
  /** The units of the budget for one use of a constant. */
  weightOf(value: unknown): number
  /** How many more budgets the rest of a condition earns. */
  extraBudgets(condition: Condition): number
  chargeForOutput(filter: never, charge: (units: number) => void): void
  tooLarge(): Error
  /** `regexp.test(text)` without backtracking, for a pattern that `readPattern` takes. */
  matches(source: string, flags: string, text: string, spend: (steps: number) => void): boolean
}

/** Global functions that a term may apply to the row. */
export const BUILTINS = [
  'Boolean',
  'Number',
  'String',
  'BigInt',
  'new Date',
  'Array.isArray',
  'Number.isInteger',
  'Number.isFinite',
  'Number.isNaN',
  'Math.abs',
  'Math.min',
  'Math.max',
  'Math.floor',
  'Math.ceil',
  'Math.round',
  'Math.trunc',
  'Math.sqrt',
  'Math.sign',
  'Math.pow',
  // These go through a list, which is their one argument.
  '[...]',
  'Math.min(...)',
  'Math.max(...)',
  'new Set',
] as const
export type Builtin = (typeof BUILTINS)[number]

/** Looks a builtin up on each use, because test runners replace globals such as `Date`. */
export function builtinNamed(name: Builtin): AnyFunction {
  if (name === '[...]') return (list: Iterable<unknown>) => [...list]
  if (name === 'Math.min(...)') return (list: Iterable<number>) => Math.min(...list)
  if (name === 'Math.max(...)') return (list: Iterable<number>) => Math.max(...list)
  if (name === 'new Set') return (list: Iterable<unknown>) => new Set(list)
  if (name === 'new Date') return (value: number) => new Date(value)
  return name
    .split('.')
    .reduce<unknown>(
      (owner, key) => (owner as Record<string, unknown>)[key],
      globalThis,
    ) as AnyFunction
}

export const ITERATIONS = ['some', 'every', 'filter', 'find', 'map', 'flatMap', 'reduce'] as const
/** Their callback takes two items. `reduceItems` is `reduce` without a first value. */
export const PAIRWISE = ['toSorted', 'reduceItems'] as const
export type Iteration = (typeof ITERATIONS)[number] | (typeof PAIRWISE)[number]

export function isPairwise(name: string): boolean {
  return (PAIRWISE as readonly string[]).includes(name)
}

/**
 * Terms are shared, so they form a graph without cycles. Two chains can be thousands long and must
 * be walked in a loop: `left` of `logical` (see `operandsOf`), and `no` of `choice`.
 */
export type Term =
  | Variable
  | ({ readonly origin?: Origin | undefined } & (
      | { readonly kind: 'value'; readonly value: unknown }
      // With `optional`, a nullish `of` gives `undefined`. Longer `?.` chains become a `choice`.
      | {
          readonly kind: 'get'
          readonly of: Term
          readonly name: string
          readonly optional?: boolean
          /** Set where the function reads this from a copy of `of`, such as `{ ...row }`. */
          readonly copied?: boolean
          /** Set where `allow` admits the name only as a length or an index: the error for a field. */
          readonly ifField?: () => ExpressionifyError
        }
      | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly of: Term }
      | {
          readonly kind: 'binary'
          readonly operator: BinaryOperator
          readonly left: Term
          readonly right: Term
        }
      | {
          readonly kind: 'logical'
          readonly operator: LogicalOperator
          readonly left: Term
          readonly right: Term
        }
      | { readonly kind: 'choice'; readonly test: Term; readonly yes: Term; readonly no: Term }
      // `values.includes(of)`, for a plain list or set.
      | { readonly kind: 'among'; readonly of: Term; readonly values: readonly unknown[] }
      // `regexp.test(of)`.
      | {
          readonly kind: 'match'
          readonly of: Term
          readonly pattern: string
          readonly flags: string
        }
      // Any method of a value from the row. Only later stages know which ones have a meaning.
      | {
          readonly kind: 'method'
          readonly of: Term
          readonly name: string
          readonly args: readonly Term[]
        }
      | { readonly kind: 'builtin'; readonly name: Builtin; readonly args: readonly Term[] }
      // A list method with a callback. `reduce` has `total`, its running value. In a pairwise
      // one `total` is the callback's first parameter, and has the list itself as `initial`.
      | {
          readonly kind: 'iterate'
          readonly name: Iteration
          readonly of: Term
          readonly item: Variable
          readonly body: Term
          readonly total?: { readonly variable: Variable; readonly initial: Term }
        }
      // An array or object literal that holds something from the row.
      | { readonly kind: 'array'; readonly items: readonly Term[] }
      | { readonly kind: 'object'; readonly entries: readonly (readonly [string, Term])[] }
      // `value`, after `steps` have run. A step matters only in that it may throw.
      | {
          readonly kind: 'after'
          readonly steps: readonly Term[]
          readonly value: Term
          /** What a log line computes. Only a projection, which runs it in memory, looks at this. */
          readonly unused?: readonly Term[]
        }
      // Whether evaluating `of` throws. This never does.
      | { readonly kind: 'throws'; readonly of: Term }
      // Throws for the rows that reach it.
      | { readonly kind: 'throw' }
      // Code that cannot be translated. It is an error only if a row can reach it.
      | {
          readonly kind: 'refused'
          readonly error: () => ExpressionifyError
          readonly inputs: readonly Term[]
          /** Set where a query can still solve it, by running this on the inputs. */
          readonly step?: CalendarStep | undefined
          /** What a stored rule holds in its place. Without it, the rule cannot be stored. */
          readonly stored?: Term | undefined
        }
    ))

export type TermOf<Kind extends Term['kind']> = Extract<Term, { kind: Kind }>

/** The operands of a run of one logical operator, in order. */
export function operandsOf(term: TermOf<'logical'>): Term[] {
  const operands: Term[] = []
  let rest: Term = term
  while (rest.kind === 'logical' && rest.operator === term.operator) {
    operands.push(rest.right)
    rest = rest.left
  }
  operands.push(rest)
  return operands.reverse()
}

/** The terms directly inside a term. */
export function partsOf(term: Term): readonly Term[] {
  switch (term.kind) {
    case 'variable':
    case 'value':
    case 'throw':
      return []
    case 'get':
    case 'unary':
    case 'among':
    case 'match':
    case 'throws':
      return [term.of]
    case 'binary':
    case 'logical':
      return [term.left, term.right]
    case 'choice':
      return [term.test, term.yes, term.no]
    case 'method':
      return [term.of, ...term.args]
    case 'builtin':
      return term.args
    case 'iterate':
      return term.total ? [term.of, term.total.initial, term.body] : [term.of, term.body]
    case 'array':
      return term.items
    case 'object':
      return term.entries.map(([, value]) => value)
    case 'after':
      return [...term.steps, term.value]
    case 'refused':
      return term.inputs
  }
}

/** Every term within a term, itself included, each once. */
export function termsIn(root: Term): Set<Term> {
  const terms = new Set([root])
  for (const term of terms) for (const part of partsOf(term)) terms.add(part)
  return terms
}
