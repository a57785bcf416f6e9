import type { Dynamic } from '../../cases/operand.js'
import type { Table } from '../table.js'
import { toStringMethod } from '../text/convert.js'
import { readKey } from './json.js'

/** An object inside a Json value or a document. Its other types use their own tables. */
export const JSON_OBJECT = {
  methods: { toString: toStringMethod },
  member: ({ self, name, origin, context }) => readKey(context, self as Dynamic, name, origin),
} satisfies Table
