import type { Term, TermOf } from '../../../ir/condition.js'
import { mentions, sameTerm } from '../../../ir/conditions/same-term.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter } from '../../../ir/filter.js'
import { any, constant, FALSE, negate, TRUE } from '../../../ir/filters/logic.js'
import {
  andThen,
  andThenAll,
  either,
  just,
  known,
  plain,
  THROWS,
  unlessFails,
} from '../../cases/cases.js'
import { isInfinite, isNullish, typeOf } from '../../cases/inspect.js'
import type { Evaluation, List, Operand } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { simplify } from '../../simplify/simplify.js'
import { asNumeric } from '../number/convert.js'
import { NUMBER } from '../number/operations.js'
import type { CallbackCall } from '../table.js'
import { extremeNumber, extremeOf, type Extreme } from './extreme.js'
import { filtered, mapped } from './list.js'
import { outcomeOf, type Duel, type Outcome } from './outcome.js'
import { firstItem } from './pick.js'
import { rankingOf } from './ranking.js'
import { ifCanThrow, onlyRelations, sorted, unsortable } from './sort.js'

/** A `reduce` that keeps the best item or value. Gives nothing for any other. */
export function keepBest(given: CallbackCall): Evaluation | undefined {
  const { call, body } = withoutSkipping(given)
  const { list, term, part } = call
  const other = term.total!.variable
  if (body.kind === 'builtin') return byMath(call, body, given.list)

  const candidate = candidateIn(body, other)
  // Where the first value is an item, what replaces it must be one too.
  const startsWithItem = term.name !== 'reduce' || isOwnItem(call)
  if (!candidate || (startsWithItem && candidate !== term.item)) return undefined
  const values = mapped(list, (item) => part(candidate, item))
  const areAll = (test: (value: Operand) => boolean): boolean =>
    simplify(values.some((value) => constant(!test(value)))) === FALSE
  const areRows = areAll(({ kind }) => kind === 'entity')
  const areDates = areAll((value) => typeOf(value) === 'date')
  const duel = { body, item: term.item, other, candidate, isObject: areRows || areDates }
  const ranking = rankingOf(duel, verdictOf)
  if (!ranking) return undefined

  const fails = any([
    list.some((item) => part(candidate, item).fails),
    given.list.some((item) => values.some((value) => call.run(item, value).fails)),
  ])
  const throwing = ifCanThrow(fails, term.origin)
  if (throwing) return just(throwing)

  const [first, second] = ranking.keys
  if (first && !second && sameTerm(first.term, candidate)) {
    const type = areDates
      ? 'date'
      : (['number', 'bigint'] as const).find((it) => areAll((value) => typeOf(value) === it))
    if (!type || (areDates && first.uses.has('equated'))) return just(unsortable(term.origin))
    const which = first.descending ? 'max' : 'min'
    return fromStart(given, duel, (ifEmpty, start) => {
      const best = bestValue(which, values, areDates, term.origin)
      const isFilled = list.some(() => TRUE)
      if (!start) return either(isFilled, best, ifEmpty)
      const isAlike = typeOf(start) === type || (type === 'number' && isInfinite(start))
      if (!isAlike) return just(unsortable(term.origin))
      return either(isFilled, better(which, best, start, term.origin), ifEmpty)
    })
  }
  if (candidate !== term.item || !areRows) return undefined
  if (!list.rows) return just(onlyRelations(term.origin))
  const { rows } = sorted(call, list.rows, ranking)
  return fromStart(given, duel, (ifEmpty, start) =>
    start ? undefined : firstItem(call.context, rows!, term.origin, ifEmpty),
  )
}

function verdictOf({ kind }: Outcome): number | undefined {
  return kind === 'candidate' ? -1 : kind === 'other' ? 1 : undefined
}

/** Reads `(best, item) => (item.ok ? step : best)` as the step on a filtered list. */
function withoutSkipping(call: CallbackCall): { call: CallbackCall; body: Term } {
  const { term, testPart } = call
  const other = term.total!.variable
  let { list } = call
  let { body } = term
  for (;;) {
    while (body.kind === 'after') body = body.value
    if (body.kind !== 'choice' || term.name !== 'reduce' || isOwnItem(call)) break
    const { test, yes, no } = body
    if (mentions(test, other) || (yes !== other && no !== other)) break
    const passes = (item: Operand): Filter => testPart(test, item).yes
    list = filtered(list, no === other ? passes : (item) => negate(passes(item)))
    body = no === other ? yes : no
  }
  return { call: { ...call, list }, body }
}

/** Whether the first value is the list's own first item, which changes nothing about the best. */
function isOwnItem({ term }: CallbackCall): boolean {
  const { initial } = term.total!
  return initial.kind === 'get' && initial.name === '0' && sameTerm(initial.of, term.of)
}

/** What the callback gives when it does not keep the running value. */
function candidateIn(body: Term, other: Term): Term | undefined {
  const results = new Set([body])
  for (const term of results) {
    if (!mentions(term, other)) return term
    if (term.kind === 'choice') results.add(term.yes).add(term.no)
    else if (term.kind === 'after') results.add(term.value)
  }
  return undefined
}

/** Calls `next` with the result for an empty list, and the first value if that competes. */
function fromStart(
  call: CallbackCall,
  duel: Duel,
  next: (ifEmpty: Evaluation, start?: Operand) => Evaluation | undefined,
): Evaluation | undefined {
  const { list, term, run } = call
  if (term.name !== 'reduce') return next(THROWS)
  if (isOwnItem(call)) return next(known(undefined))
  let isUnderstood = true
  const result = andThen(call.evaluate(term.total!.initial), (start) => {
    const throwing = ifCanThrow(
      list.some((item) => run(item, start).fails),
      term.origin,
    )
    if (throwing) return just(throwing)
    const outcomeOfPart = (part: Term): Outcome | undefined =>
      part === duel.other && start.kind === 'known'
        ? { kind: 'value', value: start.value }
        : undefined
    const givesWay = isNullish(start) && outcomeOf(duel, outcomeOfPart)?.kind === 'candidate'
    const found = next(just(start), givesWay ? undefined : start)
    isUnderstood &&= !!found
    return found ?? THROWS
  })
  return isUnderstood ? result : undefined
}

function bestValue(which: Extreme, values: List, areDates: boolean, origin?: Origin): Evaluation {
  const numbers = mapped(values, (value) => asNumeric(value, origin))
  return andThen(extremeOf(which, numbers, THROWS, origin), (best) =>
    just(areDates && best.kind === 'database' ? { ...best, type: 'date' } : best),
  )
}

function better(which: Extreme, best: Evaluation, start: Operand, origin?: Origin): Evaluation {
  return andThen(best, (value) =>
    either(compare(which === 'max' ? '>' : '<', value, start, origin), just(value), just(start)),
  )
}

/** `(most, item) => Math.max(most, amount)`. */
function byMath(call: CallbackCall, body: TermOf<'builtin'>, whole: List): Evaluation | undefined {
  const { list, term, part, run } = call
  const { name, args } = body
  const { origin } = term
  const { variable, initial } = term.total!
  const amount = args.find((arg) => !mentions(arg, variable))
  if (name !== 'Math.max' && name !== 'Math.min') return undefined
  if (!amount || args.length !== 2 || !args.includes(variable)) return undefined
  const amounts = mapped(list, (item) => part(amount, item))
  const best = extremeNumber(name === 'Math.max' ? 'max' : 'min', amounts, origin)
  const isFilled = list.some(() => TRUE)
  if (term.name !== 'reduce') {
    // A lone item is given back as it is, without a call.
    const isOdd = simplify(list.some((item) => constant(typeOf(item) !== 'number')))
    const isPlain = amount === term.item && term.body === body && isOdd === FALSE
    return isPlain ? either(isFilled, best, THROWS) : undefined
  }
  const start = call.evaluate(initial)
  const fails = simplify(whole.some((item) => run(item, plain(0)).fails))
  const ofBoth = andThenAll([start, best], (both) =>
    NUMBER.builtins[name]({ name, args: both, origin }),
  )
  return unlessFails(fails, either(isFilled, ofBoth, start))
}
