import type { Origin } from '../../../ir/error.js'
import type { Refused, Scalar } from '../../../ir/filter.js'
import { constant, FALSE, refusal, TRUE } from '../../../ir/filters/logic.js'
import { isObject } from '../../../ir/values.js'
import { eachValue, just, plain } from '../../cases/cases.js'
import { asOneScalar } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { List, Operand } from '../../cases/operand.js'
import { simplify } from '../../simplify/simplify.js'
import { mapped } from './list.js'

/** The database counts the values of each type. Null, NaN and the like add one each. */
export function countDistinct(list: List, origin: Origin | undefined): Scalar | Refused {
  const values = mapped(list, (item) => eachValue(item) ?? just(item))
  const groups = new Set<unknown>()
  values.some((value) => (groups.add(groupOf(value)), FALSE))

  const parts: (Scalar | Refused)[] = []
  for (const group of groups) {
    const isIn = (value: Operand): boolean => Object.is(groupOf(value), group)
    const isThere = simplify(values.some((value) => constant(isIn(value))))
    if (isThere.kind === 'constant' && !isThere.value) continue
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
