import type { TermOf } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import { compareScalars } from '../compare/same-type.js'
import { truthy } from '../compare/compare.js'
import type { Filter } from '../../ir/filter.js'
import { filtered, mapped } from '../types/list/list.js'
import { all, any, FALSE, negate, refusal, refusalIn, TRUE } from '../../ir/logic.js'
import { cases, just, known, refuse, andThen, THROWS } from '../cases/cases.js'
import type { Datum, List, Result } from '../cases/cases.js'
import { reduce } from '../types/list/reduce.js'
import { resolve } from './evaluate.js'
import { bind, type Scope } from './scope.js'
import { tidy } from '../simplify/simplify.js'
import { falseRows, judge, type Verdict } from './truthiness.js'

/** A list method with a callback. */
export function iterate(term: TermOf<'iterate'>, scope: Scope): Result {
  const { name, body, origin } = term
  const inner = (item: Datum): Scope => bind(scope.job, scope, term.item, item)
  const test = (item: Datum): Verdict => judge(body, inner(item))
  return andThen(resolve(term.of, scope), (list) => {
    if (list.kind === 'opaque') return just(list.why)
    if (list.kind === 'known' && Array.isArray(list.value)) {
      return refuse(origin, 'The database cannot go through this list.', 'Use includes().')
    }
    if (list.kind !== 'list') return THROWS
    // These methods visit every item, so they throw if any item does.
    const unless = (fails: (item: Datum) => Filter, result: List): Result => {
      const failing = list.some(fails)
      return cases([[negate(failing), just(result)]], failing)
    }
    switch (name) {
      case 'some':
      case 'every':
      case 'find':
        return search(term, list, test, !!scope.job.shape)
      case 'filter':
        return unless(
          (item) => test(item).fails,
          filtered(list, (item) => test(item).yes),
        )
      case 'map':
      case 'flatMap': {
        const map = (item: Datum): Result => resolve(body, inner(item))
        return unless((item) => map(item).fails, mapped(list, map, name === 'flatMap'))
      }
      case 'reduce':
        return reduce(term, list, scope)
    }
  })
}

function search(
  { name, origin }: TermOf<'iterate'>,
  list: List,
  test: (item: Datum) => Verdict,
  isOrdered: boolean,
): Result {
  let canFail = false
  let onlyRows = true
  const stopsAt = (item: Datum): Filter => {
    const verdict = test(item)
    canFail ||= verdict.fails !== FALSE
    onlyRows &&= item.kind === 'entity'
    return name === 'every' ? falseRows(verdict) : verdict.yes
  }
  const stops = list.some(stopsAt)
  const byOrder = (problem: string, hint: string): Filter & { kind: 'refused' } =>
    refusal(origin, `${problem}, and rows in a database have no order.`, hint, 'order-dependent')

  let found = known(name === 'some')
  if (name === 'find') {
    const why = byOrder(
      'find() gives the first item that matches',
      'Put the whole test inside some().',
    )
    // Any match will do as long as only its presence is asked, and no match is falsy.
    const falsy = onlyRows
      ? FALSE
      : list.some((item) => all([test(item).yes, negate(truthy(item, origin))]))
    const nullish = onlyRows
      ? FALSE
      : list.some((item) => (item.kind === 'known' && item.value == null ? test(item).yes : FALSE))
    found = just(
      nullish === FALSE ? { kind: 'opaque', truthy: falsy === FALSE ? TRUE : why, why } : why,
    )
  }
  const none = known(name === 'find' ? undefined : name === 'every')
  const throws = canFail ? tidy(list.some((item) => test(item).fails)) : FALSE
  if (throws === FALSE)
    return cases([
      [stops, found],
      [negate(stops), none],
    ])

  const unclear =
    refusalIn(stops) ??
    refusalIn(throws) ??
    (isOrdered ? comesBefore(list, stopsAt, (item) => test(item).fails, origin) : undefined) ??
    byOrder(
      `This callback can throw on a null, so ${name}() depends on which item comes first`,
      'Use ?. or test for null inside the callback.',
    )
  const arms: [Filter, Result][] = [
    [all([stops, any([negate(throws), unclear])]), found],
    [all([negate(stops), negate(throws)]), none],
  ]
  return cases(arms, all([throws, any([negate(stops), negate(unclear)])]))
}

/** In a document a list has an order. Given that both tests find an item, whether `a` does first. */
function comesBefore(
  list: List,
  a: (item: Datum) => Filter,
  b: (item: Datum) => Filter,
  origin: Origin | undefined,
): Filter | undefined {
  const [left, right] = [a, b].map((test) => {
    const count = list.sum((item) => [{ when: test(item), datum: { kind: 'known', value: 1 } }])
    return count.kind === 'aggregate' && !count.value && { ...count, first: true as const }
  })
  return left && right ? compareScalars(left, 'lt', right, origin) : undefined
}
