import { operandsOf, type Term, type TermOf } from '../../ir/condition.js'
import { solveCalendar } from '../types/date/calendar.js'
import { truthy } from '../compare/compare.js'
import { directTest } from '../shortcut/direct-test.js'
import type { Filter } from '../../ir/filter.js'
import { all, any, FALSE, junction, negate, TRUE } from '../../ir/logic.js'
import { where } from '../cases/cases.js'
import { resolve } from './evaluate.js'
import { bind, descend, type Scope } from './scope.js'
import { tidy } from '../simplify/simplify.js'

/** Splits the rows in three: where a term is truthy, where it is falsy, and where it throws. */
export interface Verdict {
  readonly yes: Filter
  /** Absent when no row fails, as it is then all the other rows. */
  readonly no: Filter | undefined
  readonly fails: Filter
}

export function falseRows({ yes, no }: Verdict): Filter {
  return no ?? negate(yes)
}

function certain(yes: Filter): Verdict {
  return { yes, no: undefined, fails: FALSE }
}

function opposite(verdict: Verdict): Verdict {
  return { yes: falseRows(verdict), no: verdict.yes, fails: verdict.fails }
}

/** Like `resolve`, for a term of which only the truth matters. */
export function judge(term: Term, scope: Scope): Verdict {
  const direct = directTest(term, scope)
  if (direct) return certain(direct)
  let verdict = scope.verdicts?.get(term)
  if (verdict) return verdict
  const { job } = scope
  descend(job, term)
  verdict = work(term, scope)
  if (job.readsDays) {
    const { yes, no, fails } = verdict
    verdict = { yes: solveCalendar(yes), no: no && solveCalendar(no), fails }
  }
  // The outermost term cannot be met again.
  if (--job.depth > 0) (scope.verdicts ??= new Map()).set(term, verdict)
  return verdict
}

/** `[value].some((row) => body)` is how a stored rule is applied to a value. */
export function boundPredicate({ name, of }: TermOf<'iterate'>): Term | undefined {
  return name === 'some' && of.kind === 'array' && of.items.length === 1 ? of.items[0] : undefined
}

function work(term: Term, scope: Scope): Verdict {
  if (term.kind === 'logical' && term.operator !== '??') {
    const isAnd = term.operator === '&&'
    const verdicts = operandsOf(term).map((operand) => judge(operand, scope))
    if (verdicts.every(({ fails }) => fails === FALSE)) {
      return certain(
        junction(
          isAnd ? 'and' : 'or',
          verdicts.map(({ yes }) => yes),
        ),
      )
    }
    const last = verdicts.pop() as Verdict
    const arms = verdicts.map((each): Arm =>
      isAnd ? [opposite(each), certain(FALSE)] : [each, certain(TRUE)],
    )
    return firstOf(arms, last)
  }
  if (term.kind === 'choice') {
    const arms: Arm[] = []
    let rest: Term = term
    for (; rest.kind === 'choice'; rest = rest.no)
      arms.push([judge(rest.test, scope), judge(rest.yes, scope)])
    return firstOf(arms, judge(rest, scope))
  }
  if (term.kind === 'unary' && term.operator === '!') return opposite(judge(term.of, scope))
  if (term.kind === 'builtin' && term.name === 'Boolean' && term.args.length === 1) {
    return judge(term.args[0] as Term, scope)
  }
  if (term.kind === 'after') return unless(failuresOf(term.steps, scope), judge(term.value, scope))
  const subject = term.kind === 'iterate' && boundPredicate(term)
  if (subject) {
    const { outcomes, fails } = resolve(subject, scope)
    const arms = outcomes.map(({ when, datum }): Arm => [
      certain(when),
      judge(term.body, bind(scope.job, scope, term.item, datum)),
    ])
    return unless(fails, firstOf(arms, certain(FALSE)))
  }
  const result = resolve(term, scope)
  const yes = where(result, (datum) => truthy(datum, term.origin))
  const fails = tidy(result.fails)
  if (fails === FALSE) return certain(yes)
  return { yes, no: where(result, (datum) => negate(truthy(datum, term.origin))), fails }
}

function unless(fails: Filter, verdict: Verdict): Verdict {
  return fails === FALSE
    ? verdict
    : firstOf([[{ yes: FALSE, no: negate(fails), fails }, verdict]], verdict)
}

/** The rows for which any of some terms throws. */
export function failuresOf(terms: readonly Term[], scope: Scope): Filter {
  const covered = new Set<Term>()
  const failures: Filter[] = []
  // `flag = flag || x` in a loop makes each step the start of the next, so the last covers them all.
  for (const term of terms.toReversed()) {
    if (covered.has(term)) continue
    for (let left = term; left.kind === 'logical'; left = left.left) covered.add(left.left)
    const isTest = term.kind === 'logical' || term.kind === 'choice' || term.kind === 'after'
    failures.push((isTest ? judge(term, scope) : resolve(term, scope)).fails)
  }
  return tidy(any(failures.reverse()))
}

type Arm = readonly [test: Verdict, value: Verdict]

/** The verdict of the first arm whose test holds. */
function firstOf(tested: readonly Arm[], otherwise: Verdict): Verdict {
  const arms: Arm[] = [...tested, [certain(TRUE), otherwise]]
  const rowsWhere = (pick: (value: Verdict) => Filter): Filter =>
    chain(
      arms.map(([test, value]) => {
        const wanted = pick(value)
        // Rows that take an arm which is wanted anyway need not be kept from the later ones.
        const passed = wanted === TRUE && test.fails === FALSE ? TRUE : falseRows(test)
        return [all([test.yes, wanted]), passed]
      }),
    )[0]
  const yes = rowsWhere((value) => value.yes)
  if (arms.every(([test, value]) => test.fails === FALSE && value.fails === FALSE))
    return certain(yes)
  const failing = arms.map(([test, value]): Link => [
    any([test.fails, all([test.yes, value.fails])]),
    falseRows(test),
  ])
  const fails = tidy(chain(failing)[0])
  return fails === FALSE ? certain(yes) : { yes, no: rowsWhere(falseRows), fails }
}

type Link = readonly [taken: Filter, passed: Filter]

/** Joins links in order. A long chain is halved, so that its depth grows only with the logarithm. */
function chain(links: readonly Link[]): Link {
  if (links.length === 1) return links[0] as Link
  const middle = links.length > 8 ? links.length >> 1 : 1
  const [first, rest] = [chain(links.slice(0, middle)), chain(links.slice(middle))]
  return [any([first[0], all([first[1], rest[0]])]), all([first[1], rest[1]])]
}
