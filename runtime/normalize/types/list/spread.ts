import type { Origin } from '../../../ir/error.js'
import type { Refused, Scalar } from '../../../ir/filter.js'
import { constant, FALSE, refusal, TRUE } from '../../../ir/filters/logic.js'
import { isObject } from '../../../ir/values.js'
import { eachValue, just, plain, refuse, THROWS } from '../../cases/cases.js'
import { asOneScalar } from '../../cases/database-value.js'
import { isGuessed, typeOf } from '../../cases/inspect.js'
import type { Case, Evaluation, List, Operand } from '../../cases/operand.js'
import { simplify } from '../../simplify/simplify.js'
import type { BuiltinCall, BuiltinFunction } from '../table.js'
import { extremeNumber } from './extreme.js'
import { countOf, isOne, mapped } from './list.js'

/** The global functions that go through a whole list. */
export const SPREADS = {
  '[...]': (call: BuiltinCall): Evaluation => {
    const [of] = call.args
    return of.kind === 'opaque' && of.pieces ? just(of) : onItems((list) => just(list))(call)
  },
  'Math.max(...)': onItems((list, origin) => extremeNumber('max', list, origin)),
  'Math.min(...)': onItems((list, origin) => extremeNumber('min', list, origin)),
  'new Set': onItems(setOf),
}

function onItems(next: (list: List, origin: Origin | undefined) => Evaluation): BuiltinFunction {
  return ({ args: [of], origin }) => {
    const list = of.kind === 'opaque' ? of.items : of
    if (list?.kind === 'list') return next(list, origin)
    if (of.kind === 'opaque') return just(of.why)
    // Without a schema, a field that is spread is taken to be a list.
    if (isGuessed(of)) return THROWS
    const problem = 'The database can spread only a list, and this can be another value.'
    return refuse(origin, problem, 'Name each field. For a Json value, test Array.isArray() first.')
  }
}

function setOf(list: List, origin: Origin | undefined): Evaluation {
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
      return isOdd === FALSE ? countDistinct(list, amount, origin) : why
    },
  }
  const member = (name: string): Evaluation => just(name === 'size' ? countOf(items) : why)
  return just({ kind: 'opaque', truthy: TRUE, why, items, member })
}

/** The database counts the values of each type. Null, NaN and the like add one each. */
function countDistinct(
  list: List,
  counts: (item: Operand) => readonly Case[],
  origin: Origin | undefined,
): Scalar | Refused {
  const counted = mapped(list, (item) => ({
    cases: counts(item).map(({ when }) => ({ when, operand: item })),
    fails: FALSE,
  }))
  const values = mapped(counted, (item) => eachValue(item) ?? just(item))
  const groups = new Set<unknown>()
  values.some((value) => (groups.add(groupOf(value)), FALSE))

  const parts: (Scalar | Refused)[] = []
  for (const group of groups) {
    const isIn = (value: Operand): boolean => Object.is(groupOf(value), group)
    const isThere = simplify(values.some((value) => constant(isIn(value))))
    if (isThere === FALSE) continue
    if (group === 'object') return byIdentity(origin)
    const oneIfThere = [
      { when: isThere, operand: plain(1) },
      { when: TRUE, operand: plain(0) },
    ]
    parts.push(
      typeof group === 'string'
        ? values.sum((value) => (isIn(value) ? [{ when: TRUE, operand: value }] : []), 'distinct')
        : asOneScalar(oneIfThere, 'number'),
    )
  }
  return parts.find((part) => part.kind === 'refused') ?? sumOf(parts as Scalar[])
}

/** The type of a value that the database can count, or else the value itself. */
function groupOf(value: Operand): unknown {
  const type = typeOf(value)
  if (type === 'string' || type === 'number' || type === 'bigint') return type
  return value.kind === 'known' && !isObject(value.value) ? value.value : 'object'
}

function sumOf([first, ...rest]: readonly Scalar[]): Scalar {
  if (!first) return { kind: 'value', type: 'number', value: 0 }
  if (rest.length === 0) return first
  return { kind: 'computed', type: 'number', operation: 'add', args: [first, sumOf(rest)] }
}

function byIdentity(origin: Origin | undefined): Refused {
  return refusal(
    origin,
    'A Set tells dates, Decimals and other objects apart by identity, not by value.',
    'Put in a plain value of each, such as its id or getTime().',
    'identity-comparison',
  )
}
