import { ExpressionifyError } from '../ir/error.js'
import {
  builtinNamed,
  operandsOf,
  type Condition,
  type Term,
  type TermOf,
} from '../ir/condition.js'
import { applyBinary, applyUnary, shortCircuits } from '../ir/operators.js'
import { hasFields, INHERITED } from '../ir/values.js'
import { callMethod } from '../normalize/types/methods.js'
import { matchesInOnePass, SOME_MATCH } from './patterns.js'

/** Callbacks can nest over the longest list of a row, so one evaluation has a budget. */
const MAX_STEPS = 2_000_000
const STEPS_PER_ERROR = 100
let steps = 0

/** The values of variables, and of the terms evaluated so far: shared terms run once. */
type Known = Map<Term, unknown>

/** What a condition gives for a row in memory. It throws where the original function would. */
export function evaluate(condition: Condition, row: unknown): unknown {
  return evaluatorFor(condition, row)(condition.body)
}

/** Evaluates parts of a condition for one row. They share their results, and one budget. */
export function evaluatorFor(condition: Condition, row: unknown): (term: Term) => unknown {
  const variables: Known = new Map([[condition.row, row]])
  const known = new Map(variables)
  steps = 0
  return (term) => valueOf(term, variables, known)
}

function valueOf(term: Term, variables: Known, known: Known): unknown {
  // Counted first, since a term that throws may be caught and tried again.
  steps++
  if (!known.has(term)) known.set(term, compute(term, variables, known))
  const value = known.get(term)
  spend(Array.isArray(value) && value !== SOME_MATCH ? value.length / 4 : 0)
  return value
}

function spend(amount: number): void {
  if ((steps += amount) <= MAX_STEPS) return
  throw new ExpressionifyError(
    'too-complex',
    `This stored rule takes more than ${MAX_STEPS} steps for one row.`,
    'Nest fewer callbacks, or run it as a query.',
  )
}

function compute(term: Term, variables: Known, known: Known): unknown {
  const value = (part: Term): unknown => valueOf(part, variables, known)
  switch (term.kind) {
    case 'variable':
      throw new ReferenceError(`${term.name} is not bound`)
    case 'value':
      return term.value
    case 'get': {
      const of = value(term.of) as Record<string, unknown>
      if (term.ifField && hasFields(of)) throw term.ifField()
      const member = term.optional ? of?.[term.name] : of[term.name]
      return typeof member === 'function' ? INHERITED : member
    }
    case 'unary':
      return applyUnary(term.operator, value(term.of))
    case 'binary':
      return applyBinary(term.operator, value(term.left), value(term.right))
    case 'logical': {
      if (known.has(term.left)) {
        const left = known.get(term.left)
        return shortCircuits(term.operator, left) ? left : value(term.right)
      }
      let result: unknown
      operandsOf(term).some((operand) => shortCircuits(term.operator, (result = value(operand))))
      return result
    }
    case 'choice': {
      let rest: Term = term
      while (rest.kind === 'choice') rest = value(rest.test) ? rest.yes : rest.no
      return value(rest)
    }
    case 'among':
      return term.values.includes(value(term.of))
    case 'match': {
      const [{ pattern, flags }, text] = [term, value(term.of) as string]
      return matchesInOnePass(term, text, spend) ?? new RegExp(pattern, flags).test(text)
    }
    case 'method':
      return call(term, value(term.of), term.args.map(value))
    case 'builtin':
      return builtinNamed(term.name)(...(term.args.map(value) as never[]))
    case 'iterate':
      return iterate(term, value(term.of), term.total && value(term.total.initial), variables)
    case 'array':
      return term.items.map(value)
    case 'object':
      return Object.fromEntries(term.entries.map(([key, member]) => [key, value(member)]))
    case 'after':
      term.steps.forEach(value)
      return value(term.value)
    case 'throws':
      try {
        value(term.of)
        return false
      } catch (error) {
        if (error instanceof ExpressionifyError) throw error
        steps += STEPS_PER_ERROR
        return true
      }
    case 'throw':
      throw new Error('The rule throws for this row.')
    case 'refused':
      throw term.error()
  }
}

function call(term: TermOf<'method'>, of: unknown, args: readonly unknown[]): unknown {
  const isFound = typeof of === 'string' ? matchesInOnePass(term, of, spend) : undefined
  if (isFound === undefined) return callMethod(of, term.name, args)
  return isFound ? SOME_MATCH : null
}

function iterate(term: TermOf<'iterate'>, list: unknown, initial: unknown, outer: Known): unknown {
  if (!Array.isArray(list)) throw new TypeError(`${term.name}() needs a list`)
  const visit = (item: unknown, total?: unknown): unknown => {
    const variables = new Map(outer).set(term.item, item)
    if (term.total) variables.set(term.total.variable, total)
    return valueOf(term.body, variables, new Map(variables))
  }
  if (term.name === 'toSorted') return list.toSorted((a, b) => visit(b, a) as number)
  if (term.name === 'reduceItems') return list.reduce((total, item) => visit(item, total))
  return term.name === 'reduce'
    ? list.reduce((total, item) => visit(item, total), initial)
    : list[term.name as 'map']((item) => visit(item))
}
