// Translations that never give a plain `where`, ordering or update. Only `withSql`, `toSql` and the
// document targets import this file, and hand it to `normalize` as the option `sql`. So an app that
// uses none of them does not bundle it.

import type { SqlOnly } from './cases/context.js'
import { decimal } from './types/decimal/stored-decimal.js'
import { countDistinct } from './types/list/distinct.js'

export const SQL_ONLY: SqlOnly = { countDistinct, decimal }
