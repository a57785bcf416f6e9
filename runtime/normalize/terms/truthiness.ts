import { mayRemember, wholeTest } from '../../cache/hooks.js'
import { charge } from '../../ir/budget.js'
import { operandsOf, type Term, type TermOf } from '../../ir/condition.js'
import type { Filter } from '../../ir/filter.js'
import { all, any, FALSE, junction, negate, TRUE } from '../../ir/filters/logic.js'
import { rowsWhere } from '../cases/cases.js'
import { descend } from '../cases/context.js'
import {
  certain,
  firstOf,
  opposite,
  unless,
  type Arm,
  type Truthiness,
} from '../cases/truthiness.js'
import { truthy } from '../compare/compare.js'
import { simplify } from '../simplify/simplify.js'
import { solveCalendar } from '../types/date/calendar.js'
import { evaluate } from './evaluate.js'
import { directTest } from './own-column.js'
import { bind, type Scope } from './scope.js'

/** Like `evaluate`, for a term of which only the truth matters. */
export function truthinessOf(term: Term, scope: Scope): Truthiness {
  return wholeTest(workOut, term, scope)
}

function workOut(term: Term, scope: Scope): Truthiness {
  charge(1)
  const direct = directTest(term, scope)
  if (direct) return certain(direct)
  let truthiness = scope.truthiness?.get(term)
  if (truthiness) return truthiness
  const { context } = scope
  descend(context, term)
  truthiness = byKind(term, scope)
  if (context.readsDays) {
    const { yes, no, fails } = truthiness
    truthiness = { yes: solveCalendar(yes), no: no && solveCalendar(no), fails }
  }
  // The outermost term cannot be met again.
  if (--context.depth > 0 && mayRemember()) (scope.truthiness ??= new Map()).set(term, truthiness)
  return truthiness
}

/** `[value].some((row) => body)` is how a stored rule is applied to a value. */
export function boundPredicate({ name, of }: TermOf<'iterate'>): Term | undefined {
  return name === 'some' && of.kind === 'array' && of.items.length === 1 ? of.items[0] : undefined
}

function byKind(term: Term, scope: Scope): Truthiness {
  if (term.kind === 'logical' && term.operator !== '??') {
    const isAnd = term.operator === '&&'
    const tests = failingOnce(operandsOf(term).map((operand) => truthinessOf(operand, scope)))
    if (tests.every(({ fails }) => fails === FALSE)) {
      const parts = tests.map(({ yes }) => yes)
      return certain(junction(isAnd ? 'and' : 'or', parts))
    }
    if (scope.context.readsDays) {
      const run = inRuns(isAnd ? tests : tests.map(opposite))
      return isAnd ? run : opposite(run)
    }
    const last = tests.pop() as Truthiness
    const arms = tests.map((each): Arm =>
      isAnd ? [opposite(each), certain(FALSE)] : [each, certain(TRUE)],
    )
    return firstOf(arms, last)
  }
  if (term.kind === 'choice') {
    const arms: Arm[] = []
    let rest: Term = term
    for (; rest.kind === 'choice'; rest = rest.no)
      arms.push([truthinessOf(rest.test, scope), truthinessOf(rest.yes, scope)])
    return firstOf(arms, truthinessOf(rest, scope))
  }
  if (term.kind === 'unary' && term.operator === '!') return opposite(truthinessOf(term.of, scope))
  if (term.kind === 'builtin' && term.name === 'Boolean' && term.args.length === 1) {
    return truthinessOf(term.args[0] as Term, scope)
  }
  if (term.kind === 'after')
    return unless(failuresOf(term.steps, scope), truthinessOf(term.value, scope))
  const subject = term.kind === 'iterate' && boundPredicate(term)
  if (subject) {
    const { cases, fails } = evaluate(subject, scope)
    const arms = cases.map(({ when, operand }): Arm => [
      certain(when),
      truthinessOf(term.body, bind(scope.context, scope, term.item, operand)),
    ])
    return unless(fails, firstOf(arms, certain(FALSE)))
  }
  const result = evaluate(term, scope)
  const yes = rowsWhere(result, (operand) => truthy(operand, term.origin))
  const fails = simplify(result.fails)
  if (fails === FALSE) return certain(yes)
  return { yes, no: rowsWhere(result, (operand) => negate(truthy(operand, term.origin))), fails }
}

/**
 * In a run of tests, a row that throws at one never reaches the next. So thousands of tests of one
 * nullable value need one check for null, and not one each. A short run is left to `simplify`.
 */
function failingOnce(tests: Truthiness[]): Truthiness[] {
  if (tests.length <= 8) return tests
  const seen = new Set<unknown>()
  return tests.map((test) => {
    const key = keyOf(test.fails)
    if (seen.has(key)) return certain(test.yes)
    seen.add(key)
    return test
  })
}

/**
 * `a && b && …`, in which a month must stay beside its year to be solved. So the tests are kept
 * together up to the next one that throws for other rows.
 */
function inRuns(tests: Truthiness[]): Truthiness {
  const runs: [fails: Filter, parts: Filter[]][] = []
  for (const { yes, fails } of tests) {
    const run = runs.at(-1)
    if (run && (fails === FALSE || keyOf(fails) === keyOf(run[0]))) run[1].push(yes)
    else runs.push([fails, [yes]])
  }
  const arms = runs.map(([fails, parts]): Arm => [
    unless(fails, certain(negate(solveCalendar(all(parts))))),
    certain(FALSE),
  ])
  return firstOf(arms, certain(TRUE))
}

/** The same for two tests of whether one column is absent. */
function keyOf(filter: Filter): unknown {
  if (filter.kind === 'null') return `${filter.negated} ${filter.column.key}`
  return filter.kind === 'type' ? `${filter.types} ${filter.column.key}` : filter
}

/** The rows for which any of some terms throws. */
export function failuresOf(terms: readonly Term[], scope: Scope): Filter {
  const covered = new Set<Term>()
  const failures: Filter[] = []
  // `flag = flag || x` in a loop makes each step the start of the next, so the last covers them all.
  for (const term of terms.toReversed()) {
    if (covered.has(term)) continue
    for (let left = term; left.kind === 'logical'; left = left.left) {
      charge(0.5)
      covered.add(left.left)
    }
    const isTest = term.kind === 'logical' || term.kind === 'choice' || term.kind === 'after'
    failures.push((isTest ? truthinessOf(term, scope) : evaluate(term, scope)).fails)
  }
  return simplify(any(failures.reverse()))
}
