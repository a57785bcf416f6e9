import { charge, chargeFor } from '../../../ir/budget.js'
import type { TermOf } from '../../../ir/condition.js'
import type { Origin } from '../../../ir/error.js'
import type { Column, DynamicType, Row } from '../../../ir/filter.js'
import { any } from '../../../ir/filters/logic.js'
import { NULL, stateTest, typesIn, typeStates } from '../../../ir/filters/states.js'
import { joinCases, just, known, unlessFails } from '../../cases/cases.js'
import type { Context } from '../../cases/context.js'
import { columnValue } from '../../cases/database-value.js'
import type { Dynamic, Evaluation } from '../../cases/operand.js'
import { listOf } from '../list/list.js'

export const JSON_STATES = typeStates(['null', 'boolean', 'number', 'string', 'array', 'object'])

/** The root of a document, or an item of a dynamic array. */
export function dynamicRoot(id: number, states: bigint): Column {
  return {
    kind: 'column',
    key: `${id}`,
    row: { id, model: undefined },
    fields: [],
    path: [],
    type: 'dynamic',
    nullable: true,
    parent: undefined,
    states,
  }
}

/** One case for each type that a Json value, or a document's field, can have. */
export function dynamicValue(
  context: Context,
  column: Column,
  keys: Dynamic['keys'],
  origin: Origin | undefined,
  absent?: unknown,
): Evaluation {
  const holder: Dynamic = { kind: 'dynamic', column, keys }
  const guessed = !!keys && typesIn(column.states & ~(NULL | UNDEFINED)).length > 1
  const as = (type: DynamicType): Evaluation => {
    if (type === 'null' || type === 'undefined') return known(type === 'null' ? null : absent)
    if (type === 'object') return just(holder)
    if (type !== 'array') return just({ ...columnValue({ ...column, type }), guessed })
    const item = (id: number): [Row, Evaluation] => {
      const states = keys ? statesAt(context, [...keys, '*']) & ~UNDEFINED : JSON_STATES
      const root = dynamicRoot(id, states)
      return [root.row, dynamicValue(context, root, keys && [...keys, '*'], origin)]
    }
    return just({ ...listOf(context, { ...column, type: 'list' }, item, origin), holder })
  }
  const result = joinCases(
    typesIn(column.states).map((type) => [
      stateTest(column, typeStates([type]), column.states, origin),
      as(type),
    ]),
  )
  return absent === undefined ? { ...result, holder } : result
}

const UNDEFINED = typeStates(['undefined'])

function statesAt(context: Context, keys: readonly string[]): bigint {
  return typeStates(context.shape?.typesAt(keys) ?? [])
}

/** A key of an object, or with a number an item of an array. */
export function readKey(
  context: Context,
  holder: Dynamic,
  key: string | number,
  origin?: Origin,
): Evaluation {
  const column = keyColumn(context, holder, key)
  // Where the key is missing, JavaScript finds what every object inherits.
  const absent = ({} as Record<string, unknown>)[key]
  return dynamicValue(context, column, keysOf(holder, key), origin, absent)
}

function keysOf({ keys }: Dynamic, key: string | number): Dynamic['keys'] {
  return keys && [...keys, typeof key === 'number' ? '*' : key]
}

export function keyColumn(context: Context, holder: Dynamic, key: string | number): Column {
  const parent = holder.column
  const isIndex = typeof key === 'number'
  const keys = keysOf(holder, key)
  const column: Column = {
    ...parent,
    key: `${parent.key}/${JSON.stringify(key)}`,
    path: [...(parent.path ?? []), key],
    parent,
    states: keys ? statesAt(context, keys) | (isIndex ? UNDEFINED : 0n) : JSON_STATES | UNDEFINED,
  }
  charge(20 + (column.path?.length ?? 0))
  chargeFor(column.key)
  return column
}

/**
 * `value.key` on a dynamic value, without a case for each of its types: unless the key is one that
 * text, numbers or arrays have, it is missing on all but an object. Gives nothing for other terms.
 */
export function readPlainKey(
  context: Context,
  of: Evaluation,
  term: TermOf<'get'>,
): Evaluation | undefined {
  const { name, origin } = term
  const isShared =
    /^\d/.test(name) || ['', 0, [], new Date(0)].some((value) => name in Object(value))
  if (!of.holder || isShared) return undefined
  const { column } = of.holder
  const nullish = stateTest(column, typeStates(['null', 'undefined']), column.states, origin)
  const fails = term.optional ? of.fails : any([of.fails, nullish])
  const child = readKey(context, of.holder, name, origin)
  return { ...child, ...unlessFails(fails, child) }
}
