import { isDecimal } from '../../../ir/values.js'
import type { Origin } from '../../../ir/error.js'
import type { ComparisonOperator } from '../../../ir/tree.js'
import { compareScalars, COMPARISONS, mirrored } from '../../compare/same-type.js'
import { parseDecimal } from '../../../schema/domain.js'
import type { Filter, Literal } from '../../../ir/filter.js'
import { FALSE } from '../../../ir/logic.js'
import { toNumeric } from '../number/arithmetic.js'
import {
  boolean,
  cases,
  just,
  known,
  THROWS,
  type Datum,
  type Result,
  type Stored,
} from '../../cases/cases.js'
import { solve } from '../../compare/solve.js'

const OPERATORS = new Map<string, ComparisonOperator>([
  ['equals', '=='],
  ['eq', '=='],
  ['greaterThan', '>'],
  ['gt', '>'],
  ['greaterThanOrEqualTo', '>='],
  ['gte', '>='],
  ['lessThan', '<'],
  ['lt', '<'],
  ['lessThanOrEqualTo', '<='],
  ['lte', '<='],
])

const SIGN_TESTS = new Map([
  ['isZero', 'eq'],
  ['isNegative', 'lt'],
  ['isNeg', 'lt'],
  ['isPositive', 'gte'],
  ['isPos', 'gte'],
])

export function isDecimalMethod(name: string): boolean {
  return OPERATORS.has(name) || SIGN_TESTS.has(name) || /^(toNumber|comparedTo|cmp)$/.test(name)
}

/** A Decimal's method. The Decimal or its argument is stored. */
export function decimalMethod(
  self: Datum,
  name: string,
  [other]: Datum[],
  origin?: Origin,
): Result | undefined {
  if (name === 'toNumber' && self.kind === 'stored') return just(toNumeric(self) as Stored)
  const signTest = SIGN_TESTS.get(name)
  if (signTest) return decimalMethod(self, signTest, [{ kind: 'known', value: 0 }], origin)
  const operator = OPERATORS.get(name)
  if (!other || (!operator && name !== 'comparedTo' && name !== 'cmp')) return undefined
  if (other.kind === 'known' && other.value == null) return THROWS
  const test = (each: ComparisonOperator): Filter | undefined =>
    self.kind === 'stored'
      ? compareDecimal(self, each, other, origin)
      : compareDecimal(other, mirrored(each), self, origin)
  if (operator) {
    const filter = test(operator)
    return filter && boolean(filter)
  }
  const [below, equal, above] = [test('<'), test('=='), test('>')]
  if (!below || !equal || !above) return undefined
  const result = cases([
    [below, known(-1)],
    [equal, known(0)],
    [above, known(1)],
  ])
  return result.outcomes.length > 0 ? result : known(NaN)
}

function compareDecimal(
  a: Datum,
  operator: ComparisonOperator,
  b: Datum,
  origin?: Origin,
): Filter | undefined {
  if (a.kind !== 'stored' || !/decimal|number|bigint/.test(a.type)) return undefined
  const comparison = COMPARISONS[operator]
  if (b.kind === 'stored') {
    const isExact = b.type === 'decimal' || b.type === 'bigint' || (b.type === 'number' && b.whole)
    return isExact ? compareScalars(a.scalar, comparison, b.scalar, origin) : undefined
  }
  if (b.kind !== 'known' || !a.curve) return undefined
  const text = isDecimal(b.value) ? b.value.toFixed() : String(b.value)
  if (text === 'NaN') return FALSE
  const goal = parseDecimal(text)
  if (!goal && !/^-?Infinity$/.test(text)) return undefined
  const { at } = a.curve
  const order = (literal: Literal): number => {
    if (!goal) return text[0] === '-' ? 1 : -1
    const source =
      typeof literal === 'object'
        ? +literal
        : at && typeof literal === 'string'
          ? Number(literal)
          : literal
    const own = parseDecimal(String(at ? at(source as never) : source))
    if (!own) return NaN
    const difference = own[0] * 10n ** BigInt(goal[1]) - goal[0] * 10n ** BigInt(own[1])
    return difference < 0n ? -1 : difference > 0n ? 1 : 0
  }
  return solve(a.curve, comparison, order, origin)
}
