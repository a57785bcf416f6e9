import { charge, chargeFor, isMetering } from '../../ir/budget.js'
import type { ErrorCode, Origin } from '../../ir/error.js'
import type { Column, Filter, Refused } from '../../ir/filter.js'
import { all, any, FALSE, negate, refusal, tooComplex, TRUE } from '../../ir/filters/logic.js'
import { among, valuesOf } from '../../ir/filters/states.js'
import type { Case, Evaluation, KnownValue, Operand } from './operand.js'

const MAX_CASES = 200_000

/** Stands for -0 as the key of a Map, which takes it for 0. */
const MINUS_ZERO = Symbol('-0')

export const THROWS: Evaluation = { cases: [], fails: TRUE }

export function just(operand: Operand): Evaluation {
  return { cases: [{ when: TRUE, operand }], fails: operand.kind === 'refused' ? operand : FALSE }
}

/** A plain JavaScript value as an operand. */
export function plain<Value>(value: Value): KnownValue & { readonly value: Value } {
  return { kind: 'known', value }
}

export function known(value: unknown): Evaluation {
  return just(plain(value))
}

/** Runs an operation on known values. Only the rows that lead to those values see it throw. */
export function attempt(operation: () => unknown): Evaluation {
  try {
    return known(operation())
  } catch {
    return THROWS
  }
}

export function refuse(
  origin: Origin | undefined,
  problem: string,
  hint: string,
  code?: ErrorCode,
): Evaluation {
  return just(refusal(origin, problem, hint, code))
}

/** Joins results that hold for different rows. Together with `fails` the arms cover all rows. */
export function joinCases(
  arms: readonly (readonly [Filter, Evaluation])[],
  fails: Filter = FALSE,
): Evaluation {
  const failures = [fails]
  const groups = new Map<unknown, { operand: Operand; whens: Filter[] }>()
  for (const [guard, result] of arms) {
    charge(0.5 + result.cases.length)
    if (guard === FALSE) continue
    if (result.fails !== FALSE) failures.push(all([guard, result.fails]))
    for (const { when, operand } of result.cases) {
      const key =
        operand.kind !== 'known'
          ? operand
          : Object.is(operand.value, -0)
            ? MINUS_ZERO
            : operand.value
      const group = groups.get(key)
      if (group) group.whens.push(all([guard, when]))
      else groups.set(key, { operand, whens: [all([guard, when])] })
    }
  }
  if (groups.size > MAX_CASES) throw tooComplex()
  const failing = any(failures)
  const cases = Array.from(groups.values(), ({ operand, whens }) => ({
    when: groups.size === 1 ? negate(failing) : any(whens),
    operand,
  }))
  return { cases, fails: failing }
}

export function either(test: Filter, yes: Evaluation, no: Evaluation): Evaluation {
  return joinCases([
    [test, yes],
    [negate(test), no],
  ])
}

/** A result, except for some rows that throw first. */
export function unlessFails(fails: Filter, result: Evaluation): Evaluation {
  return joinCases([[negate(fails), result]], fails)
}

export function boolean(test: Filter): Evaluation {
  if (test.kind === 'refused' && !test.daily) return just(test)
  if (test.kind === 'constant') return known(test.value)
  charge(5)
  const yes: Case = { when: test, operand: plain(true) }
  const no: Case = { when: negate(test), operand: plain(false) }
  return { cases: [yes, no], fails: FALSE }
}

function chargeForUse(operand: Operand): void {
  if (!isMetering()) return
  const isSmall =
    operand.kind !== 'known' || operand.value == null || typeof operand.value === 'number'
  if (isSmall) charge(0.25)
  else chargeFor(operand.value)
}

/** Goes on from each case. A refusal stays one. */
export function andThen(
  result: Evaluation,
  next: (operand: Exclude<Operand, Refused>) => Evaluation,
): Evaluation {
  const step = (operand: Operand): Evaluation => {
    chargeForUse(operand)
    return operand.kind === 'refused' ? just(operand) : next(operand)
  }
  const { cases, fails } = result
  if (cases.length === 1 && fails === FALSE) return step((cases[0] as Case).operand)
  return joinCases(
    cases.map(({ when, operand }) => [when, step(operand)]),
    fails,
  )
}

/** Goes on from each combination of cases. */
export function andThenAll<const Results extends readonly Evaluation[]>(
  results: Results,
  next: (operands: { -readonly [Index in keyof Results]: Operand }) => Evaluation,
): Evaluation {
  if (results.reduce((count, { cases }) => count * cases.length, 1) > MAX_CASES) {
    throw tooComplex()
  }
  const from = (operands: Operand[]): Evaluation => {
    const result = results[operands.length]
    if (result) return andThen(result, (operand) => from([...operands, operand]))
    operands.forEach(chargeForUse)
    return next(operands as Parameters<typeof next>[0])
  }
  return from([])
}

/** The rows whose case passes a test. */
export function rowsWhere(
  { cases, fails }: Evaluation,
  test: (operand: Operand) => Filter,
): Filter {
  const tests = cases.map(({ operand }) => (operand.kind === 'refused' ? operand : test(operand)))
  if (tests.every((each) => each === TRUE)) return negate(fails)
  return any(cases.map(({ when }, index) => all([when, tests[index] as Filter])))
}

/** An enum or a boolean as each of its values in turn, so that JavaScript can run on them. */
export function eachValue(operand: Operand): Evaluation | undefined {
  if (operand.kind !== 'database' || (operand.type !== 'enum' && operand.type !== 'boolean'))
    return undefined
  const column = operand.scalar as Column
  const values = valuesOf(column) ?? [true, false]
  return joinCases(values.map((value) => [among(column, [value]), known(value)]))
}
