import type { Context } from '../../template/context.js'
import type { OperationTable } from '../writer.js'
import { toDouble } from './casts.js'

/** Arguments are held in range, since a row that the filter rules out must not raise an error. */
export const POWER_OPERATIONS = {
  sqrt: (context, { sql }) => `sqrt(${atLeast(context, 0, sql(0))})`,
  powerOfTwo: (context, { sql }) => {
    const least = context.dialect === 'sqlite' ? 'min' : 'LEAST'
    const exponent = `${least}(${atLeast(context, -1074, sql(0))}, 1023)`
    return `CASE WHEN ${sql(0)} < -1074 THEN ${toDouble(context, '0')} ELSE power(${toDouble(context, '2')}, ${exponent}) END`
  },
} satisfies OperationTable

function atLeast({ dialect }: Context, limit: number, sql: string): string {
  return `${dialect === 'sqlite' ? 'max' : 'GREATEST'}(${sql}, ${limit})`
}
