export { toSql } from './sql/to-sql.js'
export { withSql, type DriverAdapter } from './sql/with-sql.js'
export type { SqlValue } from './targets/sql/context.js'
export type { SqlCondition, SqlOptions } from './targets/sql/standalone.js'
