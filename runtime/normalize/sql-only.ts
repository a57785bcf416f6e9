// Translations that never give a plain `where`, ordering or update. Whoever calls `normalize` hands
// them over as the option `sql`, except a client without `withSql`. So its app does not bundle them.

import { isPlainTotal, sameRows } from '../ir/filters/totals.js'
import type { SqlOnly } from './cases/context.js'
import { decimal } from './types/decimal/stored-decimal.js'
import { countDistinct } from './types/list/distinct.js'
import { piecesByClass, replace, withoutEmpty } from './types/text/replace.js'

export const SQL_ONLY: SqlOnly = {
  isCountedBy(count, { row, where }) {
    if (!isPlainTotal(count)) return false
    return count.where.kind === 'constant'
      ? count.where.value
      : sameRows(count, { ...count, row, where })
  },
  countDistinct,
  decimal,
  replace,
  piecesByClass,
  withoutEmpty,
}
