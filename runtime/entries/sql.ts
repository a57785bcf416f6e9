export { toSql } from '../client/standalone/to-sql.js'
export { withSql, type DriverAdapter } from '../client/adapter/with-sql.js'
export type { SqlValue } from '../targets/sql/fragment.js'
export type { SqlCondition, SqlOptions } from '../targets/sql/sql.js'
