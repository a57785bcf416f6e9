import type { Origin } from '../../ir/error.js'
import { compare, isGuessed } from '../compare/compare.js'
import { readKey } from '../types/json/json.js'
import { readField } from '../types/row/field.js'
import { countOf } from '../types/list/list.js'
import { andThen, attempt, eachValue, either, just, known, refuse, typeOf } from '../cases/cases.js'
import type { Datum, Result } from '../cases/cases.js'
import type { Job } from '../terms/scope.js'
import { lengthOf, textMethod } from '../types/text/operations.js'

/** A real value of the same kind, to ask JavaScript what that kind has. */
export function sampleOf(datum: Datum): unknown {
  if (datum.kind === 'known') return datum.value
  if (datum.kind === 'list') return []
  const type = typeOf(datum)
  if (type === 'date') return new Date(0)
  return (
    ({ boolean: true, number: 0, bigint: 0n, string: '', enum: '' } as Record<string, unknown>)[
      `${type}`
    ] ?? {}
  )
}

export function isDynamic(datum: Datum): boolean {
  if (datum.kind !== 'stored')
    return datum.kind === 'dynamic' || (datum.kind === 'list' && !!datum.holder)
  return datum.scalar.kind === 'column' && !!datum.scalar.path
}

/** `datum.name`. */
export function read(job: Job, datum: Datum, name: string, origin?: Origin): Result {
  if (datum.kind === 'entity') return readField(job, datum, name, origin)
  if (datum.kind === 'known') return attempt(() => (datum.value as Record<string, unknown>)[name])
  if (datum.kind === 'opaque') return just(datum.why)
  const isLength = name === 'length'
  if (datum.kind === 'dynamic') return readKey(job, datum, name, origin)
  if (isLength && datum.kind === 'list') return just(countOf(datum))
  if (isLength && datum.kind === 'stored' && datum.type === 'string')
    return just(lengthOf(datum, origin))
  const isIndex = /^(0|[1-9]\d{0,8})$/.test(name)
  if (isIndex && datum.kind === 'list') {
    if (datum.holder) return readKey(job, datum.holder, Number(name), origin)
    const problem = 'This reads an item by its position, which the database cannot do.'
    return refuse(origin, problem, 'Use some(), every() or length.', 'order-dependent')
  }
  if (isDynamic(datum)) {
    if (isIndex && typeOf(datum) === 'string' && !isGuessed(datum)) {
      const problem = 'If this Json value is text, an index reads one letter of it.'
      return refuse(origin, problem, 'Test Array.isArray(x) first.', 'mixed-types')
    }
    return known((sampleOf(datum) as Record<string, unknown>)[name])
  }
  const values = eachValue(datum)
  if (values) return andThen(values, (value) => read(job, value, name, origin))
  if (isIndex && datum.kind === 'stored' && datum.type === 'string') {
    const index: Datum = { kind: 'known', value: Number(name) }
    const letter = textMethod(datum, 'charAt', [index], origin) as Result
    return either(compare('>', lengthOf(datum, origin), index, origin), letter, known(undefined))
  }
  const hint = 'Check the name against the schema.'
  return refuse(origin, `The database cannot read ${name} of this value.`, hint)
}
