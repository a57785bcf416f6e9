import { ExpressionifyError } from '../../../ir/error.js'
import type { Provider } from '../../../ir/model.js'
import type { Dialect } from './dialect.js'
import { MARIADB } from './mariadb/mariadb.js'
import { POSTGRESQL } from './postgresql/postgresql.js'
import { SQLITE } from './sqlite/sqlite.js'

const DIALECTS = [POSTGRESQL, SQLITE, MARIADB]

export const findDialect = (provider: string): Dialect | undefined =>
  DIALECTS.find((dialect) => dialect.provider === provider)

export function dialectOf(provider: Provider): Dialect {
  const dialect = findDialect(provider)
  if (dialect) return dialect
  throw new ExpressionifyError(
    'unsupported-operation',
    `There is no SQL target for the provider "${provider}".`,
    'SQL is written for postgresql, sqlite and mysql. Keep to what toWhere() accepts.',
  )
}
