import type { Scalar, Value, ValueType } from '../../../ir/filter.js'
import { DECIMAL_DIGITS } from '../../../ir/values.js'
import { domainOf } from '../../../schema/domain.js'
import { refuse, share, type Context } from '../context.js'
import type { Numbers } from '../dialects/dialect.js'
import { sql, type Sql } from '../fragment.js'
import { wholeBound } from './numbers.js'
import type { OperationTable, Writer } from './writer.js'

/** The arithmetic of `Prisma.Decimal`. */
export const DECIMAL_OPERATIONS = {
  decimalAdd: calculating('+'),
  decimalSubtract: calculating('-'),
  decimalMultiply: calculating('*'),
  decimalNegate: (_, { arg }) => sql`(0 - ${arg(0)})`,
  decimalRound: (context, { arg }) => decimalsOf(context).round(arg(0), arg(1)),
  toDecimal: (context, { arg }) => context.dialect.toBigInt(context, arg(0), true),
} satisfies OperationTable

const decimalsOf = (context: Context): NonNullable<Numbers['decimals']> =>
  context.dialect.decimals ??
  refuse(
    context,
    'SQLite holds a Decimal as a double, so it cannot add or multiply two of them exactly.',
    'Call toNumber() on each, and calculate with the numbers.',
  )

/** A total of numbers, bigints or decimals, in the form that computations of its type use. */
export function ofType(context: Context, type: ValueType, total: Sql): Sql {
  if (type === 'decimal') return decimalsOf(context).ofTotal(total)
  return type === 'bigint' ? context.dialect.widened(total) : context.dialect.toDouble(total)
}

function calculating(sign: '+' | '-' | '*'): Writer {
  return (context, { args, arg }) => {
    const { maxScale, toPrecision } = decimalsOf(context)
    const [whole, scale] = combined(sign === '*', args)
    if (scale > maxScale) {
      refuse(
        context,
        `This product can have ${scale} digits after the point, and the database keeps ${maxScale}.`,
        'Give the columns fewer, as with @db.Decimal(12, 2), or call toNumber() on each.',
      )
    }
    const exact = sql`(${arg(0)} ${sign} ${arg(1)})`
    return whole + scale > DECIMAL_DIGITS ? share(context, exact, toPrecision) : exact
  }
}

/** The most digits that a decimal can have before its point, and after it. */
type Size = readonly [whole: number, scale: number]

export function sizeOf(value: Scalar): Size {
  switch (value.kind) {
    case 'value':
      return sizeOfDigits(`${value.value}`)
    case 'column': {
      const domain = domainOf(value)
      return domain.isEdge ? [Infinity, Infinity] : sizeOfDigits(`${domain.literalAt(domain.max)}`)
    }
    case 'cases':
      return largest([value.otherwise, ...value.arms.map((arm) => arm.value)].map(sizeOf))
    case 'aggregate': {
      const [whole, scale] = sizeOf(value.value!)
      return [value.order ? whole : whole + 10, scale]
    }
    case 'computed': {
      const { operation, args } = value
      if (operation === 'toDecimal')
        return sizeOfDigits(`${Math.min(wholeBound(args[0]!), 2 ** 54)}`)
      if (operation === 'decimalRound') {
        const [whole, scale] = sizeOf(args[0]!)
        return [whole + 1, Math.min(scale, Number((args[1] as Value).value))]
      }
      return combined(operation === 'decimalMultiply', args)
    }
  }
}

function sizeOfDigits(digits: string): Size {
  const [whole = '', fraction = ''] = digits.replace('-', '').split('.')
  return [whole.length, fraction.length]
}

function largest(sizes: readonly Size[]): Size {
  return sizes.reduce((a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])])
}

function combined(isProduct: boolean, args: readonly Scalar[]): Size {
  const sizes = args.map(sizeOf)
  if (isProduct) return sizes.reduce((a, b) => [a[0] + b[0], a[1] + b[1]])
  const [whole, scale] = largest(sizes)
  return [whole + 1, scale]
}
