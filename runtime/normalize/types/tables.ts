import { boolean } from '../cases/cases.js'
import { isDecimalOperand, typeOf } from '../cases/inspect.js'
import type { Dynamic, Entity, Operand } from '../cases/operand.js'
import { truthy } from '../compare/compare.js'
import { DATE } from './date/operations.js'
import { DECIMAL } from './decimal/operations.js'
import { readKey } from './json/json.js'
import { LIST } from './list/operations.js'
import { NUMBER } from './number/operations.js'
import { readField } from './row/field.js'
import type { Table } from './table.js'
import { toStringMethod } from './text/convert.js'
import { TEXT } from './text/operations.js'
import { PIECES } from './text/split.js'

/** Enums and booleans are split into their values before a table is asked, which leaves bytes. */
const OTHER: Table = { methods: { toString: toStringMethod } }

/** An object inside a Json value or a document. Its other types use their own tables. */
const JSON_OBJECT: Table = {
  methods: OTHER.methods,
  member: ({ self, name, origin, context }) => readKey(context, self as Dynamic, name, origin),
}

/** A row of a model, or what a to-one relation holds. */
const ROW: Table = {
  methods: OTHER.methods,
  member: ({ self, name, origin, context }) => readField(context, self as Entity, name, origin),
}

export const TABLES: readonly Table[] = [
  TEXT,
  PIECES,
  NUMBER,
  DATE,
  DECIMAL,
  LIST,
  JSON_OBJECT,
  ROW,
]

/** The global functions of all types. One that is left out is a compile error. */
export const BUILTIN_TABLE: Required<NonNullable<Table['builtins']>> = {
  Boolean: ({ args, origin }) => boolean(truthy(args[0], origin)),
  ...TEXT.builtins,
  ...NUMBER.builtins,
  ...DATE.builtins,
  ...LIST.builtins,
}

export function tableOf(operand: Operand): Table {
  if (operand.kind === 'entity') return ROW
  if (operand.kind === 'opaque') return operand.pieces ? PIECES : OTHER
  if (operand.kind === 'dynamic') return JSON_OBJECT
  if (operand.kind === 'list' || (operand.kind === 'known' && Array.isArray(operand.value)))
    return LIST
  if (isDecimalOperand(operand)) return DECIMAL
  switch (typeOf(operand)) {
    case 'string':
      return TEXT
    case 'number':
    case 'bigint':
      return NUMBER
    case 'date':
      return DATE
    default:
      return OTHER
  }
}
