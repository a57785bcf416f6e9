import type { Operation } from '../../../ir/filter.js'
import { DATE_OPERATIONS } from './date/operations.js'
import { DECIMAL_OPERATIONS } from './number/decimals.js'
import { NUMBER_OPERATIONS } from './number/operations.js'
import { POWER_OPERATIONS } from './number/powers.js'
import { PATTERN_OPERATIONS } from './pattern/operations.js'
import { TEXT_OPERATIONS } from './text/operations.js'
import { PIECE_OPERATIONS } from './text/pieces.js'
import type { Writer } from './writer.js'

/** Every type's table. An operation that none of them has is a compile error here. */
export const OPERATIONS: Record<Operation, Writer> = {
  ...NUMBER_OPERATIONS,
  ...DECIMAL_OPERATIONS,
  ...POWER_OPERATIONS,
  ...TEXT_OPERATIONS,
  ...PIECE_OPERATIONS,
  ...PATTERN_OPERATIONS,
  ...DATE_OPERATIONS,
}
