import type { TermOf } from '../../../ir/condition.js'
import type { Origin } from '../../../ir/error.js'
import { JSON_STATES, storedColumn } from '../row/field.js'
import type { Column, DynamicType, Row } from '../../../ir/filter.js'
import { listOf } from '../list/list.js'
import { any, negate } from '../../../ir/logic.js'
import { cases, just, known, type Dynamic, type Result } from '../../cases/cases.js'
import type { Job } from '../../terms/scope.js'
import { NULL, stateTest, typesIn, typeStates } from '../../../ir/states.js'

/** The root of a document, or an item of a dynamic array. */
export function dynamicRoot(row: Row, states: bigint): Column {
  const key = `${row.id}`
  return {
    kind: 'column',
    key,
    row,
    fields: [],
    path: [],
    type: 'dynamic',
    nullable: true,
    parent: undefined,
    states,
  }
}

/** One outcome for each type that a Json value, or a document's field, can have. */
export function dynamicValue(
  job: Job,
  column: Column,
  keys: Dynamic['keys'],
  origin: Origin | undefined,
  absent?: unknown,
): Result {
  const holder: Dynamic = { kind: 'dynamic', column, keys }
  const guessed = !!keys && typesIn(column.states & ~(NULL | UNDEFINED)).length > 1
  const as = (type: DynamicType): Result => {
    if (type === 'null' || type === 'undefined') return known(type === 'null' ? null : absent)
    if (type === 'object') return just(holder)
    if (type !== 'array') return just({ ...storedColumn({ ...column, type }), guessed })
    const item = (id: number): [Row, Result] => {
      const row = { id, model: undefined }
      const states = keys ? statesAt(job, [...keys, '*']) & ~UNDEFINED : JSON_STATES
      return [row, dynamicValue(job, dynamicRoot(row, states), keys && [...keys, '*'], origin)]
    }
    return just({ ...listOf(job, { ...column, type: 'list' }, item, origin), holder })
  }
  const result = cases(
    typesIn(column.states).map((type) => [
      stateTest(column, typeStates([type]), column.states, origin),
      as(type),
    ]),
  )
  return absent === undefined ? { ...result, holder } : result
}

const UNDEFINED = typeStates(['undefined'])

function statesAt(job: Job, keys: readonly string[]): bigint {
  return typeStates(job.shape?.typesAt(keys) ?? [])
}

/** A key of an object, or with a number an item of an array. */
export function readKey(job: Job, holder: Dynamic, key: string | number, origin?: Origin): Result {
  const parent = holder.column
  const isIndex = typeof key === 'number'
  const keys = holder.keys && [...holder.keys, isIndex ? '*' : key]
  const column: Column = {
    ...parent,
    key: `${parent.key}/${JSON.stringify(key)}`,
    path: [...(parent.path ?? []), key],
    parent,
    states: keys ? statesAt(job, keys) | (isIndex ? UNDEFINED : 0n) : JSON_STATES | UNDEFINED,
  }
  // Where the key is missing, JavaScript finds what every object inherits.
  return dynamicValue(job, column, keys, origin, ({} as Record<string, unknown>)[key])
}

/**
 * `value.key` on a dynamic value, without a case for each of its types: unless the key is one that
 * text, numbers or arrays have, it is missing on all but an object. Gives nothing for other terms.
 */
export function readPlainKey(job: Job, of: Result, term: TermOf<'get'>): Result | undefined {
  const { name, origin } = term
  const isShared =
    /^\d/.test(name) || ['', 0, [], new Date(0)].some((value) => name in Object(value))
  if (!of.holder || isShared) return undefined
  const { column } = of.holder
  const nullish = stateTest(column, typeStates(['null', 'undefined']), column.states, origin)
  const fails = term.optional ? of.fails : any([of.fails, nullish])
  const child = readKey(job, of.holder, name, origin)
  return { ...child, ...cases([[negate(fails), child]], fails) }
}
