import { constant, FALSE, refusal, TRUE } from '../../../ir/filters/logic.js'
import { just, plain, refuse, THROWS } from '../../cases/cases.js'
import { needsSql, scalarOf } from '../../cases/database-value.js'
import { isGuessed } from '../../cases/inspect.js'
import type { Evaluation, List } from '../../cases/operand.js'
import type { BuiltinCall, BuiltinFunction } from '../table.js'
import { extremeNumber } from './extreme.js'
import { countOf, isOne, mapped } from './list.js'

/** The global functions that go through a whole list. */
export const SPREADS = {
  '[...]': (call: BuiltinCall): Evaluation => {
    const [of] = call.args
    return of.kind === 'opaque' && of.pieces ? just(of) : onItems((list) => just(list))(call)
  },
  'Math.max(...)': onItems((list, { origin }) => extremeNumber('max', list, origin)),
  'Math.min(...)': onItems((list, { origin }) => extremeNumber('min', list, origin)),
  'new Set': onItems(setOf),
}

function onItems(next: (list: List, call: BuiltinCall) => Evaluation): BuiltinFunction {
  return (call) => {
    const [of] = call.args
    const list = of.kind === 'opaque' ? of.items : of
    if (list?.kind === 'list') return next(list, call)
    if (of.kind === 'opaque') return just(of.why)
    // Without a schema, a field that is spread is taken to be a list.
    if (isGuessed(of)) return THROWS
    const problem = 'The database can spread only a list, and this can be another value.'
    return refuse(
      call.origin,
      problem,
      'Name each field. For a Json value, test Array.isArray() first.',
    )
  }
}

function setOf(list: List, { origin, sql }: BuiltinCall): Evaluation {
  const why = refusal(
    origin,
    'The database can only count the values of a Set, or search them.',
    'Use size or has().',
  )
  const items: List = {
    kind: 'list',
    some: list.some,
    sum: (amount, summary) => {
      if (summary) return summary === 'distinct' ? why : list.sum(amount, summary)
      const isOdd = list.some((item) => constant(!amount(item).every(isOne)))
      if (isOdd !== FALSE) return why
      const counted = mapped(list, (item) => ({
        cases: amount(item).map(({ when }) => ({ when, operand: item })),
        fails: FALSE,
      }))
      if (sql) return sql.countDistinct(counted, origin)
      const isEmpty = counted.some(() => TRUE) === FALSE
      return isEmpty ? scalarOf(plain(0)) : needsSql('number', countOf(counted)).scalar
    },
  }
  const member = (name: string): Evaluation => just(name === 'size' ? countOf(items) : why)
  return just({ kind: 'opaque', truthy: TRUE, why, items, member })
}
