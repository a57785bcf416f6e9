import type { Scalar, Value } from '../../../../ir/filter.js'
import { DECIMAL_DIGITS } from '../../../../ir/values.js'
import { domainOf } from '../../../../schema/domain.js'
import { refuse, share, type Context } from '../../template/context.js'
import type { OperationTable, Writer } from '../writer.js'
import { wholeBound } from './bounds.js'
import { requireExactDecimals, toBigInt } from './casts.js'

/** The arithmetic of `Prisma.Decimal`. */
export const DECIMAL_OPERATIONS = {
  decimalAdd: calculating('+'),
  decimalSubtract: calculating('-'),
  decimalMultiply: calculating('*'),
  decimalNegate: (_, { sql }) => `(0 - ${sql(0)})`,
  decimalRound: (context, { sql }) => {
    requireExactDecimals(context)
    return context.dialect === 'postgresql'
      ? `round(${sql(0)}::numeric, ${sql(1)}::int4)`
      : `ROUND(${sql(0)}, ${sql(1)})`
  },
  toDecimal: (context, { sql }) => toBigInt(context, sql(0), true),
} satisfies OperationTable

/** MySQL drops the digits after these. */
const MYSQL_SCALE = 30

function calculating(sign: '+' | '-' | '*'): Writer {
  return (context, { args, sql }) => {
    requireExactDecimals(context)
    const [whole, scale] = combined(sign === '*', args)
    if (context.dialect === 'mysql' && scale > MYSQL_SCALE) {
      refuse(
        context,
        `This product can have ${scale} digits after the point, and the database keeps ${MYSQL_SCALE}.`,
        'Give the columns fewer, as with @db.Decimal(12, 2), or call toNumber() on each.',
      )
    }
    const exact = `(${sql(0)} ${sign} ${sql(1)})`
    return whole + scale > DECIMAL_DIGITS ? share(context, exact, rounding(context)) : exact
  }
}

/** Rounds to the significant digits of a `Decimal`, of which a value's text shows the first. */
function rounding({ dialect }: Context): (value: string) => string {
  return (x) =>
    dialect === 'postgresql'
      ? `round(${x}::numeric, ${DECIMAL_DIGITS} + scale(${x}) - length(ltrim(replace(abs(${x})::text, '.', ''), '0')))`
      : `ROUND(${x}, ${DECIMAL_DIGITS + MYSQL_SCALE} - LENGTH(TRIM(LEADING '0' FROM ` +
        `REPLACE(CAST(ABS(${x}) AS DECIMAL(65, ${MYSQL_SCALE})), '.', ''))))`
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
