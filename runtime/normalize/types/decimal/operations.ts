import type { ComparisonOperator } from '../../../ir/tree.js'
import { boolean, joinCases, just, known, plain, THROWS } from '../../cases/cases.js'
import { toNumeric } from '../../cases/database-value.js'
import { isNullish } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { onDatabaseValue, type Method, type MethodCall, type Table } from '../table.js'
import { absolute, calculating, negated, toPlaces } from './arithmetic.js'
import { compareDecimals } from './compare.js'
import { DECIMAL_COMPARISONS, DECIMAL_OPERATORS } from './digits.js'
import { ifMinusZero } from './minus-zero.js'

export const DECIMAL = {
  methods: {
    toNumber: onDatabaseValue(({ self }) => just(toNumeric(self) as DatabaseValue)),
    ...Object.fromEntries([...DECIMAL_COMPARISONS].map(([name, sign]) => [name, comparing(sign)])),
    isZero: comparingWithZero('=='),
    isNegative: testingSign('<'),
    isNeg: testingSign('<'),
    isPositive: testingSign('>='),
    isPos: testingSign('>='),
    comparedTo,
    cmp: comparedTo,
    ...Object.fromEntries([...DECIMAL_OPERATORS].map(([name, sign]) => [name, calculating(sign)])),
    negated: onDatabaseValue(negated),
    neg: onDatabaseValue(negated),
    absoluteValue: onDatabaseValue(absolute),
    abs: onDatabaseValue(absolute),
    toDecimalPlaces: onDatabaseValue(toPlaces),
    toDP: onDatabaseValue(toPlaces),
    round: onDatabaseValue((call) => toPlaces({ ...call, args: [plain(0)] })),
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
  return (call) => comparing(operator)({ ...call, args: [plain(0)] })
}

function testingSign(operator: '<' | '>='): Method {
  return onDatabaseValue((call) => {
    const refused = ifMinusZero(call.self.scalar, call.origin)
    return refused ? just(refused) : comparingWithZero(operator)(call)
  })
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
