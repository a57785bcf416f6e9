import type { OperationTable, Writer } from '../writer.js'
import { remainder, rounded, wholeQuotient, wholeRemainder, type Rounding } from './arithmetic.js'
import { isSmallWhole } from './bounds.js'
import { toBigInt, toDouble } from './casts.js'

/** The operations on doubles, bigints and decimals. */
export const NUMBER_OPERATIONS = {
  add: (_, { sql }) => `(${sql(0)} + ${sql(1)})`,
  subtract: (_, { sql }) => `(${sql(0)} - ${sql(1)})`,
  multiply: (_, { sql }) => `(${sql(0)} * ${sql(1)})`,
  divide: (context, { type, sql }) =>
    type === 'bigint'
      ? wholeQuotient(context, sql(0), sql(1))
      : `(${sql(0)} / NULLIF(${sql(1)}, 0))`,
  remainder: (context, { type, args, sql }) =>
    type === 'bigint'
      ? wholeRemainder(context, sql(0), sql(1))
      : remainder(context, sql(0), sql(1), args.every(isSmallWhole)),
  abs: (_, { sql }) => `abs(${sql(0)})`,
  floor: rounding('floor'),
  ceil: rounding('ceil'),
  round: rounding('round'),
  trunc: rounding('trunc'),
  min: ({ dialect }, { sql }) => `${dialect === 'sqlite' ? 'min' : 'LEAST'}(${sql(0)}, ${sql(1)})`,
  max: ({ dialect }, { sql }) =>
    `${dialect === 'sqlite' ? 'max' : 'GREATEST'}(${sql(0)}, ${sql(1)})`,
  toNumber: (context, { sql }) => toDouble(context, sql(0)),
  toBigInt: (context, { args, sql }) => toBigInt(context, sql(0), isSmallWhole(args[0]!)),
} satisfies OperationTable

function rounding(how: Rounding): Writer {
  return (context, { args, sql }) =>
    isSmallWhole(args[0]!) ? sql(0) : rounded(context, how, sql(0))
}
