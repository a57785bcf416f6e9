import { operandsOf, partsOf, type Term, type TermOf } from '../../ir/condition.js'
import { applyUnary, isComparison } from '../../ir/operators.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { arithmetic, numeric } from '../operations/operators.js'
import { builtin } from '../operations/builtin.js'
import { compare, isAmong, truthy } from '../compare/compare.js'
import { readPlainKey } from '../types/json/json.js'
import type { Filter } from '../../ir/filter.js'
import { iterate } from './iterate.js'
import { all, any, constant, FALSE, negate, refusal, TRUE } from '../../ir/logic.js'
import { read, sampleOf } from '../operations/member.js'
import { call } from '../operations/method.js'
import { calculate } from '../types/number/arithmetic.js'
import {
  attempt,
  boolean,
  cases,
  either,
  isNullish,
  just,
  known,
  refuse,
  andThen,
  andThenAll,
  THROWS,
  typeOf,
} from '../cases/cases.js'
import type { Datum, Result } from '../cases/cases.js'
import { matches } from '../types/text/regexp.js'
import { descend, lookUp, spend, type Scope } from './scope.js'
import { toText } from '../types/text/operations.js'
import { tidy } from '../simplify/simplify.js'
import { boundPredicate, failuresOf, falseRows, judge } from './truthiness.js'

/**
 * What a term evaluates to, case by case. A nullable column has two cases, so JavaScript itself
 * works out the null one:
 *
 *     (row.age ?? 0) + 1   is   1 where age is null, and age + 1 elsewhere
 */
export function resolve(term: Term, scope: Scope): Result {
  if (term.kind === 'variable') return just(lookUp(scope, term))
  if (term.kind === 'value') return known(term.value)
  let result = scope.results?.get(term)
  if (result) return result
  descend(scope.job, term)
  result = work(term, scope)
  scope.job.depth--
  // Each stored outcome is solved on its own, and a choice can double their number.
  if (result.outcomes.length > 32) {
    spend(
      scope.job,
      100 * result.outcomes.filter(({ datum }) => datum.kind === 'stored').length,
      term,
    )
  }
  ;(scope.results ??= new Map()).set(term, result)
  return result
}

function work(term: Exclude<Term, { kind: 'variable' | 'value' }>, scope: Scope): Result {
  const { origin } = term
  const onParts = (next: (data: [Datum, ...Datum[]]) => Result): Result =>
    andThenAll(
      partsOf(term).map((part) => resolve(part, scope)),
      next as (data: Datum[]) => Result,
    )
  switch (term.kind) {
    case 'get': {
      const of = resolve(term.of, scope)
      const member = (datum: Datum): Result =>
        term.optional && isNullish(datum)
          ? known(undefined)
          : read(scope.job, datum, term.name, origin)
      return readPlainKey(scope.job, of, term) ?? andThen(of, member)
    }
    case 'unary':
      return term.operator === '!' ? asBoolean(term, scope) : onParts(([of]) => unary(term, of))
    case 'binary':
      return binary(term, resolve(term.left, scope), resolve(term.right, scope))
    case 'logical':
      return isBoolean(term) ? asBoolean(term, scope) : logical(term, scope)
    case 'choice':
      return counter(term, scope) ?? choice(term, scope)
    case 'among':
      return onParts(([of]) => boolean(isAmong(of, term.values, origin)))
    case 'match':
      return onParts(([of]) =>
        andThen(toText(of, origin), (text) =>
          boolean(matches(text, term.pattern, term.flags, origin)),
        ),
      )
    case 'method':
      scope.job.readsDays ||= /^get(UTC)?(Month|Da)/.test(term.name)
      return onParts(([of, ...args]) => call(of, term.name, args, origin))
    case 'builtin':
      if (term.name === 'Boolean' && term.args.length === 1) return asBoolean(term, scope)
      return onParts((args) => builtin(term.name, args, origin))
    case 'iterate':
      return boundPredicate(term) ? asBoolean(term, scope) : iterate(term, scope)
    case 'array':
    case 'object': {
      const why = refusal(
        origin,
        'The database cannot use this array or object as a whole.',
        'Use the values inside it.',
      )
      const fails = failuresOf(partsOf(term), scope)
      return cases([[negate(fails), just({ kind: 'opaque', truthy: TRUE, why })]], fails)
    }
    case 'after': {
      const fails = failuresOf(term.steps, scope)
      const result = resolve(term.value, scope)
      return fails === FALSE ? result : cases([[negate(fails), result]], fails)
    }
    case 'throw':
      return THROWS
    case 'refused':
      return just({ kind: 'refused', error: term.error })
  }
}

function isBoolean(term: Term): boolean {
  if (term.kind === 'logical')
    return (
      term.operator !== '??' &&
      operandsOf(term).every((each) => each.kind !== 'logical' && isBoolean(each))
    )
  if (term.kind === 'binary') return isComparison(term.operator)
  return term.kind === 'among' || (term.kind === 'unary' && term.operator === '!')
}

function asBoolean(term: Term, scope: Scope): Result {
  const verdict = judge(term, scope)
  return cases(
    [
      [verdict.yes, known(true)],
      [falseRows(verdict), known(false)],
    ],
    verdict.fails,
  )
}

function unary({ operator, origin }: TermOf<'unary'>, of: Datum): Result {
  if (of.kind === 'opaque' && operator !== 'void') return just(of.why)
  if (of.kind === 'known' || operator === 'typeof' || operator === 'void') {
    return attempt(() => applyUnary(operator, sampleOf(of)))
  }
  if (operator === '~')
    return refuse(origin, 'The ~ operator has no translation.', 'Compare indexOf() with -1.')
  return numeric(
    of,
    (number) => {
      if (number.kind === 'known') return attempt(() => applyUnary(operator, number.value))
      const isBig = number.type === 'bigint'
      if (operator === '+') return isBig ? THROWS : just(number)
      return calculate('*', number, { kind: 'known', value: isBig ? -1n : -1 }, origin)
    },
    origin,
  )
}

function binary({ operator, origin }: TermOf<'binary'>, left: Result, right: Result): Result {
  if (operator !== 'in' && operator !== 'instanceof' && !isComparison(operator)) {
    return arithmetic(operator, left, right, origin)
  }
  return andThenAll([left, right], (data) => {
    const [a, b] = data as [Datum, Datum]
    if (isComparison(operator))
      return boolean(compare(operator as ComparisonOperator, a, b, origin))
    const kind = operator === 'instanceof' && a.kind !== 'opaque' && b.kind === 'known' && b.value
    if (kind === Date || kind === Array) return known(sampleOf(a) instanceof (kind as typeof Date))
    return refuse(
      origin,
      `The ${operator} operator has no translation here.`,
      'Use typeof, or compare with undefined.',
    )
  })
}

/** `&&`, `||` or `??` for its value, which is one of the operands. */
function logical(term: TermOf<'logical'>, scope: Scope): Result {
  const { operator, origin } = term
  const keeps = (datum: Datum): Filter => {
    if (operator === '??') return constant(!isNullish(datum))
    return operator === '||' ? truthy(datum, origin) : negate(truthy(datum, origin))
  }
  return operandsOf(term)
    .map((operand) => resolve(operand, scope))
    .reduceRight((rest, first) =>
      andThen(first, (datum) => either(keeps(datum), just(datum), rest)),
    )
}

function choice(term: TermOf<'choice'>, scope: Scope): Result {
  const arms: [Filter, Result][] = []
  const failures: Filter[] = []
  let reached: Filter = TRUE
  let rest: Term = term
  for (; rest.kind === 'choice' && (rest === term || !isCounter(rest)); rest = rest.no) {
    const test = judge(rest.test, scope)
    if (test.fails !== FALSE) failures.push(all([reached, test.fails]))
    arms.push([all([reached, test.yes]), resolve(rest.yes, scope)])
    reached = all([reached, falseRows(test)])
    spend(scope.job, arms.length, term)
  }
  const { outcomes, fails } = cases([...arms, [reached, resolve(rest, scope)]], any(failures))
  return { outcomes, fails: tidy(fails) }
}

function isCounter({ yes, no }: TermOf<'choice'>): boolean {
  return yes.kind === 'binary' && yes.left === no && (yes.operator === '+' || yes.operator === '-')
}

/** Reads `test ? n + 1 : n` as `n + (test ? 1 : 0)`, which names `n` once. */
function counter(term: TermOf<'choice'>, scope: Scope): Result | undefined {
  if (!isCounter(term)) return undefined
  const { operator, right, origin } = term.yes as TermOf<'binary'>
  const count = resolve(term.no, scope)
  if (count.fails !== FALSE || count.outcomes.some(({ datum }) => typeOf(datum) !== 'number'))
    return undefined
  const step = choice({ ...term, yes: right, no: { kind: 'value', value: 0 } }, scope)
  return arithmetic(operator, count, step, origin)
}
