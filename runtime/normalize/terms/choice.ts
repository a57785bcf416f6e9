import { operandsOf, type Term, type TermOf } from '../../ir/condition.js'
import type { Filter } from '../../ir/filter.js'
import { all, any, constant, FALSE, negate, TRUE } from '../../ir/filters/logic.js'
import { andThen, either, joinCases, just } from '../cases/cases.js'
import { spend } from '../cases/context.js'
import { isNullish, typeOf } from '../cases/inspect.js'
import type { Evaluation, Operand } from '../cases/operand.js'
import { falseRows } from '../cases/truthiness.js'
import { truthy } from '../compare/compare.js'
import { arithmetic } from '../operations/arithmetic.js'
import { simplify } from '../simplify/simplify.js'
import { evaluate } from './evaluate.js'
import type { Scope } from './scope.js'
import { truthinessOf } from './truthiness.js'

/** `&&`, `||` or `??` for its value, which is one of the operands. */
export function logical(term: TermOf<'logical'>, scope: Scope): Evaluation {
  const { operator, origin } = term
  const keeps = (operand: Operand): Filter => {
    if (operator === '??') return constant(!isNullish(operand))
    return operator === '||' ? truthy(operand, origin) : negate(truthy(operand, origin))
  }
  return operandsOf(term)
    .map((operand) => evaluate(operand, scope))
    .reduceRight((rest, first) =>
      andThen(first, (operand) => either(keeps(operand), just(operand), rest)),
    )
}

/** `test ? yes : no`, with the whole chain of choices that follows in `no`. */
export function choice(term: TermOf<'choice'>, scope: Scope): Evaluation {
  const arms: [Filter, Evaluation][] = []
  const failures: Filter[] = []
  let reached: Filter = TRUE
  let rest: Term = term
  for (; rest.kind === 'choice' && (rest === term || !isCounter(rest)); rest = rest.no) {
    const test = truthinessOf(rest.test, scope)
    if (test.fails !== FALSE) failures.push(all([reached, test.fails]))
    arms.push([all([reached, test.yes]), evaluate(rest.yes, scope)])
    reached = all([reached, falseRows(test)])
    spend(scope.context, arms.length, term)
  }
  const { cases, fails } = joinCases([...arms, [reached, evaluate(rest, scope)]], any(failures))
  return { cases, fails: simplify(fails) }
}

function isCounter({ yes, no }: TermOf<'choice'>): boolean {
  return yes.kind === 'binary' && yes.left === no && (yes.operator === '+' || yes.operator === '-')
}

/** Reads `test ? n + 1 : n` as `n + (test ? 1 : 0)`, which names `n` once. */
export function counter(term: TermOf<'choice'>, scope: Scope): Evaluation | undefined {
  if (!isCounter(term)) return undefined
  const { operator, right, origin } = term.yes as TermOf<'binary'>
  const count = evaluate(term.no, scope)
  if (count.fails !== FALSE || count.cases.some(({ operand }) => typeOf(operand) !== 'number'))
    return undefined
  const step = choice({ ...term, yes: right, no: { kind: 'value', value: 0 } }, scope)
  return arithmetic(operator, count, step, origin)
}
