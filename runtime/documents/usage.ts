import { charge, meterIfStored } from '../ir/budget.js'
import { partsOf, termsIn, type Condition, type Term, type TermOf } from '../ir/condition.js'
import type { Origin } from '../ir/error.js'
import type { DynamicType } from '../ir/filter.js'
import { isComparison, isEquality } from '../ir/operators.js'
import { cannotState } from '../targets/documents/errors.js'
import { typeOfValue } from '../targets/documents/types.js'
import { fieldPathFinder, isSpread } from './paths.js'
import { isDateMethod, isTextMethod, typeOfTerm } from './type-of.js'

/** What a rule shows about one field of a document. */
export interface Usage {
  /** The types that it is used as. */
  readonly types: Set<DynamicType>
  /** The types of the values that it is checked for being. That holds or fails for any type. */
  readonly equalled: Set<DynamicType>
  /** Where no use shows one type: those that every use allows. */
  candidates?: readonly DynamicType[]
  /** Set when the rule asks for its type, so it can have any. */
  isOpen?: boolean
  /** Set unless every use would throw on a null. */
  toleratesNull?: boolean
  /** Which of null and undefined it is told apart from. */
  readonly absences: Set<DynamicType>
  /** Where it is converted, so that the result depends on its exact type. */
  conversion?: { readonly origin: Origin | undefined }
}

/** One value of each type in a list. The others show nothing more. */
function oneOfEachType(values: readonly unknown[]): Iterable<unknown> {
  charge(values.length / 2)
  const samples = new Map<unknown, unknown>()
  for (const value of values)
    samples.set(value == null ? value : (typeOfValue(value) ?? 'other'), value)
  return samples.values()
}

/** What a condition shows about each field that it reads. */
export function usageOf(condition: Condition, store: string): Map<string, Usage> {
  const terms = termsIn(condition.body)
  meterIfStored(condition.row)
  const starts = new Map<Term, Term>()
  // The keys of a look-up show that its index is text, unless they could be a number's or a flag's.
  const textKeys = new Set<Term>()
  for (const term of terms) {
    if (term.kind === 'iterate') {
      meterIfStored(term.item)
      if (term.total) starts.set(term.total.variable, term.total.initial)
    } else if (term.kind === 'among' && term.of.kind === 'builtin') {
      if (!term.values.some((key) => /^(-?\d|true$|false$)/.test(String(key))))
        textKeys.add(term.of)
    }
  }
  const pathsOf = fieldPathFinder(condition, terms)
  const usages = new Map<string, Usage>()
  const usage = (path: string): Usage => {
    charge(0.5 + path.length / 64)
    if (!usages.has(path))
      usages.set(path, { types: new Set(), equalled: new Set(), absences: new Set() })
    return usages.get(path) as Usage
  }
  const each = (term: Term | undefined, suffix = ''): Usage[] =>
    term ? pathsOf(term).map((path) => usage(path + suffix)) : []
  const usedAs = (term: Term | undefined, type: DynamicType | undefined): void => {
    if (type) for (const use of each(term)) use.types.add(type)
  }
  const oneOf = (term: Term, ...types: DynamicType[]): void => {
    for (const use of each(term))
      use.candidates = use.candidates?.filter((type) => types.includes(type)) ?? types
  }
  const mark = (term: Term | undefined, notes: Partial<Usage>, suffix?: string): void => {
    for (const use of each(term, suffix)) Object.assign(use, notes)
  }
  const equals = (term: Term, value: unknown, suffix?: string): void => {
    const type = typeOfValue(value)
    for (const use of each(term, suffix)) {
      if (type) use.equalled.add(type)
      else if (value == null) use.absences.add(value === null ? 'null' : 'undefined')
    }
  }

  function beside(term: Term, { operator }: TermOf<'binary'>, other: Term): void {
    const type = typeOfTerm(other, starts)
    const isFixed = other.kind === 'value'
    // Fields that are calculated with are otherwise taken for numbers, and no number is a bigint.
    if (type === 'bigint' && term.kind === 'binary' && /^[!=]==$/.test(operator)) {
      usedAs(term.left, type)
      usedAs(term.right, type)
    }
    if (operator === 'instanceof') mark(term, { isOpen: true })
    else if (isFixed && operator.length === 3 && isEquality(operator)) equals(term, other.value)
    else if (isEquality(operator) || type === 'bigint') usedAs(term, type)
    else if (isComparison(operator)) {
      if (type && (isFixed || type !== 'number')) usedAs(term, type)
      else if (type) oneOf(term, 'number', 'date')
      else oneOf(term, 'number', 'string', 'date')
    } else if (operator === '-') oneOf(term, 'number', 'date')
    else if (operator !== '+' || type === 'number') usedAs(term, 'number')
    else if (type === 'string') mark(term, { conversion: { origin: other.origin } })
    else oneOf(term, 'number', 'string')
  }

  function method({ of, name, args: [argument], origin }: TermOf<'method'>): void {
    if (name === 'includes' || name === 'indexOf') {
      const type = argument && typeOfTerm(argument, starts)
      if (type && type !== 'string') usedAs(of, 'array')
      oneOf(of, 'string', 'array')
      if (argument?.kind === 'value') equals(of, argument.value, '.*')
      mark(of, { toleratesNull: true }, '.*')
      if (typeOfTerm(of, starts) === 'string') usedAs(argument, 'string')
    } else if (isTextMethod(name) || name === 'slice' || name === 'concat') {
      usedAs(of, 'string')
      if (name.endsWith('With')) usedAs(argument, 'string')
    } else if (isDateMethod(name)) usedAs(of, 'date')
    else if (name === 'toString' || name === 'valueOf') mark(of, { conversion: { origin } })
    else {
      const hint =
        'Use the methods of strings, dates and arrays, and compare numbers with operators.'
      throw cannotState(store, `${name}()`, hint, origin)
    }
  }

  mark(condition.body, { toleratesNull: true })
  for (const term of terms) {
    const throwsOnNull =
      term.kind === 'method' || term.kind === 'iterate' || (term.kind === 'get' && !term.optional)
    const parts =
      term.kind === 'after' || term.kind === 'array' ? [] : partsOf(term).slice(+throwsOnNull)
    // Chains mark their own operands, one link at a time.
    for (const part of parts)
      if (part.kind !== term.kind || !/choice|logical/.test(part.kind))
        mark(part, { toleratesNull: true })
    switch (term.kind) {
      case 'get':
        if (term.name === 'length' || /^\d+$/.test(term.name))
          oneOf(term.of, 'string', 'array', 'object')
        else usedAs(term.of, 'object')
        break
      case 'unary':
        if (term.operator === 'typeof') mark(term.of, { isOpen: true })
        else if (term.operator === '-') usedAs(term.of, 'number')
        else if (term.operator === '+') mark(term.of, { conversion: { origin: term.origin } })
        break
      case 'binary':
        beside(term.left, term, term.right)
        beside(term.right, term, term.left)
        break
      case 'among':
        for (const value of oneOfEachType(term.values)) equals(term.of, value)
        break
      case 'match':
        usedAs(term.of, 'string')
        break
      case 'method':
        method(term)
        break
      case 'builtin':
        if (isSpread(term)) {
          usedAs(term.args[0], 'array')
          if (term.name.startsWith('Math'))
            usedAs({ kind: 'get', of: term.args[0]!, name: '0' }, 'number')
          break
        }
        for (const argument of term.args) {
          if (term.name.startsWith('Math')) usedAs(argument, 'number')
          else if (term.name.includes('.is')) mark(argument, { isOpen: true })
          else if (term.name === 'String' && textKeys.has(term)) usedAs(argument, 'string')
          else if (term.name !== 'Boolean') mark(argument, { conversion: { origin: term.origin } })
        }
        break
      case 'iterate':
        usedAs(term.of, 'array')
        if (term.name === 'flatMap') oneOf(term.body, 'array')
        break
    }
  }
  return usages
}
