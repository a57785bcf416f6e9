import { charge } from '../../../ir/budget.js'
import { partsOf, termsIn, type Term, type Variable } from '../../../ir/condition.js'
import type { Filter } from '../../../ir/filter.js'
import { any, constant, FALSE, negate } from '../../../ir/filters/logic.js'
import {
  andThen,
  boolean,
  eachValue,
  just,
  known,
  plain,
  refuse,
  rowsWhere,
  unlessFails,
} from '../../cases/cases.js'
import { isDecimalOperand, typeOf } from '../../cases/inspect.js'
import type { Evaluation, KnownValue, List, Operand } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { arithmetic } from '../../operations/arithmetic.js'
import { simplify } from '../../simplify/simplify.js'
import { sumOfDecimals } from '../decimal/arithmetic.js'
import { DECIMAL_OPERATORS } from '../decimal/digits.js'
import type { CallbackCall } from '../table.js'
import { keepBest } from './keep.js'
import { total } from './list.js'

/** What the callback gives for an item, when the running value is a given one. */
type Step = (item: Operand, running: unknown) => Evaluation

/** Items have no order, so `reduce` must be a sum, a one-way flag or a search for the best. */
export function reduce(call: CallbackCall): Evaluation {
  const { list, term, run } = call
  const { body, origin } = term
  const { variable, initial } = term.total!
  const step: Step = (item, value) => run(item, plain(value))
  const refused = refuse(
    origin,
    'The database can run this only as a sum, as a flag that stays set, or to keep the largest or smallest.',
    'Write it as (sum, item) => sum + amount, starting from a number, or as (a, b) => (b.views > a.views ? b : a), or use some() or every().',
  )
  const addsNumbers = isSum(body, variable, byOperator)
  const addsDecimals = !addsNumbers && isSum(body, variable, byMethod)
  const best = addsNumbers || addsDecimals ? undefined : keepBest(call)
  if (best || term.name !== 'reduce') return best ?? refused
  return andThen(call.evaluate(initial), (start) => {
    const type = typeOf(start)
    if (type === 'boolean') {
      const from = (value: Operand): Evaluation =>
        flag(list, step, (value as KnownValue).value === true) ?? refused
      return andThen(eachValue(start) ?? just(start), from)
    }
    if (addsDecimals && isDecimalOperand(start)) return sumOfDecimals(call, start)
    if ((type !== 'number' && type !== 'bigint') || !addsNumbers) return refused
    const zero = type === 'bigint' ? 0n : 0
    const scalar = list.sum((item) => step(item, zero).cases)
    const isEmpty = scalar.kind === 'aggregate' && scalar.where === FALSE
    const sum = isEmpty ? known(zero) : just({ ...total(scalar), type })
    const fails = list.some((item) => step(item, zero).fails)
    const fromZero = start.kind === 'known' && start.value === zero
    return unlessFails(fails, fromZero ? sum : arithmetic('+', just(start), sum, origin))
  })
}

/** Gives nothing unless every step gives a boolean, and none turns a flipped flag back. */
function flag(list: List, step: Step, start: boolean): Evaluation | undefined {
  const gives = (running: boolean, wanted: (operand: Operand) => Filter): Filter =>
    simplify(list.some((item) => rowsWhere(step(item, running), wanted)))
  const isNot = (value: boolean) => (operand: Operand) => compare('!==', operand, plain(value))
  const isOdd = (operand: Operand): Filter => constant(typeOf(operand) !== 'boolean')
  const fails = simplify(
    list.some((item) => any([step(item, true).fails, step(item, false).fails])),
  )
  if (any([fails, gives(start, isOdd), gives(!start, isNot(!start))]) !== FALSE) return undefined
  const flips = gives(start, isNot(start))
  return boolean(start ? negate(flips) : flips)
}

/** Whether a term reads the running value for more than its type. */
function reads(term: Term, sum: Variable): boolean {
  const isTypeOf = (each: Term): boolean => each.kind === 'unary' && each.operator === 'typeof'
  const terms = [...termsIn(term)]
  charge(2 * terms.length)
  return term === sum || terms.some((each) => !isTypeOf(each) && partsOf(each).includes(sum))
}

/** The sides and the operator of a calculation, if it is written in one way. */
type Spelling = (term: Term) => [Term, string | undefined, Term] | undefined

const byOperator: Spelling = (term) =>
  term.kind === 'binary' ? [term.left, term.operator, term.right] : undefined

const byMethod: Spelling = (term) =>
  term.kind === 'method' && term.args.length === 1
    ? [term.of, DECIMAL_OPERATORS.get(term.name), term.args[0]!]
    : undefined

/** Whether a term is the running value plus or minus something that does not read it. */
function isSum(term: Term, sum: Variable, spelling: Spelling): boolean {
  charge(1)
  switch (term.kind) {
    case 'variable':
      return term === sum
    case 'after':
      return (
        term.steps.every((step) => throwsAlike(step, sum, spelling)) &&
        isSum(term.value, sum, spelling)
      )
    case 'choice': {
      // A chain of choices can be thousands long.
      let rest: Term = term
      for (; rest.kind === 'choice'; rest = rest.no)
        if (reads(rest.test, sum) || !isSum(rest.yes, sum, spelling)) return false
      return isSum(rest, sum, spelling)
    }
    default: {
      const sides = spelling(term)
      if (!sides) return false
      const [left, operator, right] = sides
      if (!reads(right, sum))
        return (operator === '+' || operator === '-') && isSum(left, sum, spelling)
      return operator === '+' && !reads(left, sum) && isSum(right, sum, spelling)
    }
  }
}

/** Whether a step throws for the same items whatever the running value is. */
function throwsAlike(step: Term, sum: Variable, spelling: Spelling): boolean {
  if (!reads(step, sum) || isSum(step, sum, spelling)) return true
  const isPlain = step.kind === 'after' || step.kind === 'unary'
  const isSettled = step.kind === 'choice' && !reads(step.test, sum)
  return (isPlain || isSettled) && partsOf(step).every((part) => throwsAlike(part, sum, spelling))
}
