import { ExpressionifyError } from '../ir/error.js'
import type { Schema } from '../ir/model.js'

/** A key or an index, as it follows the `$` of a Json path. */
export function jsonStep({ provider, missesQuotedKeys }: Schema, key: string | number): string {
  if (typeof key === 'number') return `[${key}]`
  if (missesQuotedKeys && key.includes('"')) {
    throw new ExpressionifyError(
      'unsupported-version',
      'The SQLite of Prisma 6 cannot find a Json key that contains a double quote.',
      'Upgrade to Prisma 7, or rename the key.',
    )
  }
  // SQLite ends a key at the first quote, even after a backslash. MariaDB decodes no escapes.
  const escaped = JSON.stringify(key).replace(/\\./g, (pair) =>
    pair === '\\"' && provider === 'sqlite' ? '\\u0022' : pair,
  )
  return `.${escaped}`
}
