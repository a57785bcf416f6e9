import type { Operation } from '../../../ir/filter.js'
import { DATE_OPERATIONS } from './date/operations.js'
import { NUMBER_OPERATIONS } from './number/operations.js'
import { TEXT_OPERATIONS } from './text/operations.js'
import type { Writer } from './writer.js'

/** Every type's table. An operation that none of them has is a compile error here. */
export const OPERATIONS: Record<Operation, Writer> = {
  ...NUMBER_OPERATIONS,
  ...TEXT_OPERATIONS,
  ...DATE_OPERATIONS,
}
