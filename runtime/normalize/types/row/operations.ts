import type { Entity } from '../../cases/operand.js'
import type { Table } from '../table.js'
import { toStringMethod } from '../text/convert.js'
import { countsOf } from './count.js'
import { readField } from './field.js'

/** A row of a model, or what a to-one relation holds. */
export const ROW = {
  methods: { toString: toStringMethod },
  member: ({ self, name, origin, context }) =>
    name === '_count'
      ? countsOf(context, self as Entity, origin)
      : readField(context, self as Entity, name, origin),
} satisfies Table
