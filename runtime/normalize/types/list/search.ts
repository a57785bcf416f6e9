import type { Origin } from '../../../ir/error.js'
import type { Filter, Refused } from '../../../ir/filter.js'
import { all, any, FALSE, negate, refusal, refusalIn, TRUE } from '../../../ir/filters/logic.js'
import { either, joinCases, just, known, plain } from '../../cases/cases.js'
import { isNullish } from '../../cases/inspect.js'
import type { Evaluation, List, Operand } from '../../cases/operand.js'
import { falseRows } from '../../cases/truthiness.js'
import { truthy } from '../../compare/compare.js'
import { compareScalars } from '../../compare/same-type.js'
import { simplify } from '../../simplify/simplify.js'
import type { CallbackCall } from '../table.js'
import { filtered } from './list.js'
import { firstItem, hasOneFirst } from './pick.js'

/** `some`, `every` and `find`, which stop at the first item that settles them. */
export function searchItems({ list, term, test, context }: CallbackCall): Evaluation {
  const { name, origin } = term
  const isOrdered = !!context.shape
  let canFail = false
  let onlyRows = true
  const stopsAt = (item: Operand): Filter => {
    const truthiness = test(item)
    canFail ||= truthiness.fails !== FALSE
    onlyRows &&= item.kind === 'entity'
    return name === 'every' ? falseRows(truthiness) : truthiness.yes
  }
  const stops = list.some(stopsAt)
  const byOrder = (problem: string, hint: string): Refused =>
    refusal(origin, `${problem}, and rows in a database have no order.`, hint, 'order-dependent')

  let found = known(name === 'some')
  if (name === 'find') {
    const why = byOrder(
      'find() gives the first item that matches',
      'Put the whole test inside some(), find by a unique key, or sort a copy first.',
    )
    // Any match will do as long as only its presence is asked, and no match is falsy.
    const some = (passes: (item: Operand) => Filter): Filter =>
      onlyRows ? FALSE : list.some(passes)
    const falsy = some((item) => all([test(item).yes, negate(truthy(item, origin))]))
    const nullish = some((item) => (isNullish(item) ? test(item).yes : FALSE))
    found = just(
      nullish === FALSE ? { kind: 'opaque', truthy: falsy === FALSE ? TRUE : why, why } : why,
    )
  }
  const none = known(name === 'find' ? undefined : name === 'every')
  const throws = canFail ? simplify(list.some((item) => test(item).fails)) : FALSE
  if (throws === FALSE && name === 'find') {
    const { rows } = filtered(list, stopsAt)
    if (rows && hasOneFirst(rows)) return firstItem(context, rows, origin)
  }
  if (throws === FALSE) return either(stops, found, none)

  const unclear =
    refusalIn(stops) ??
    refusalIn(throws) ??
    (isOrdered ? comesBefore(list, stopsAt, (item) => test(item).fails, origin) : undefined) ??
    byOrder(
      `This callback can throw on a null, so ${name}() depends on which item comes first`,
      'Use ?. or test for null inside the callback.',
    )
  const arms: [Filter, Evaluation][] = [
    [all([stops, any([negate(throws), unclear])]), found],
    [all([negate(stops), negate(throws)]), none],
  ]
  return joinCases(arms, all([throws, any([negate(stops), negate(unclear)])]))
}

/** In a document a list has an order. Given that both tests find an item, whether `a` does first. */
function comesBefore(
  list: List,
  a: (item: Operand) => Filter,
  b: (item: Operand) => Filter,
  origin: Origin | undefined,
): Filter | undefined {
  const [left, right] = [a, b].map((test) => {
    const count = list.sum((item) => [{ when: test(item), operand: plain(1) }])
    return count.kind === 'aggregate' && !count.value && { ...count, first: true as const }
  })
  return left && right ? compareScalars(left, 'lt', right, origin) : undefined
}
