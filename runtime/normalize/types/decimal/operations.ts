import type { ComparisonOperator } from '../../../ir/tree.js'
import { boolean, joinCases, just, known, THROWS } from '../../cases/cases.js'
import { toNumeric } from '../../cases/database-value.js'
import { isNullish } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { onDatabaseValue, type Method, type MethodCall, type Table } from '../table.js'
import { compareDecimals } from './compare.js'

export const DECIMAL = {
  methods: {
    toNumber: onDatabaseValue(({ self }) => just(toNumeric(self) as DatabaseValue)),
    equals: comparing('=='),
    eq: comparing('=='),
    greaterThan: comparing('>'),
    gt: comparing('>'),
    greaterThanOrEqualTo: comparing('>='),
    gte: comparing('>='),
    lessThan: comparing('<'),
    lt: comparing('<'),
    lessThanOrEqualTo: comparing('<='),
    lte: comparing('<='),
    isZero: comparingWithZero('=='),
    isNegative: comparingWithZero('<'),
    isNeg: comparingWithZero('<'),
    isPositive: comparingWithZero('>='),
    isPos: comparingWithZero('>='),
    comparedTo,
    cmp: comparedTo,
  },
} satisfies Table

function comparing(operator: ComparisonOperator): Method {
  return ({ self, args: [other], origin }) => {
    if (!other) return undefined
    if (isNullish(other)) return THROWS
    const filter = compareDecimals(self, operator, other, origin)
    return filter && boolean(filter)
  }
}

function comparingWithZero(operator: ComparisonOperator): Method {
  return (call) => comparing(operator)({ ...call, args: [{ kind: 'known', value: 0 }] })
}

function comparedTo({ self, args: [other], origin }: MethodCall): Evaluation | undefined {
  if (!other) return undefined
  if (isNullish(other)) return THROWS
  const [below, equal, above] = (['<', '==', '>'] as const).map((operator) =>
    compareDecimals(self, operator, other, origin),
  )
  if (!below || !equal || !above) return undefined
  const result = joinCases([
    [below, known(-1)],
    [equal, known(0)],
    [above, known(1)],
  ])
  return result.cases.length > 0 ? result : known(NaN)
}
