import { chargeFor } from '../ir/budget.js'
import type { DocumentShape, DynamicType } from '../ir/filter.js'
import { unknownType } from '../targets/documents/errors.js'
import type { OwnTypes } from '../targets/documents/types.js'
import { declaredAt, type Declared, type DocumentOptions } from './options.js'
import type { Usage } from './usage.js'

const SCALARS: readonly DynamicType[] = ['boolean', 'number', 'string', 'date']
const ANY_VALUE: readonly DynamicType[] = [...SCALARS, 'array', 'object']

/** What is known of the field at a path, where `*` stands for the items of a list. */
export interface FieldEvidence {
  readonly path: readonly string[]
  /** Its types, null and undefined apart. */
  readonly values: readonly DynamicType[]
  readonly usage: Usage | undefined
  readonly declared: Declared | undefined
}

export interface Store {
  readonly name: string
  /** Whether one field can hold values of several types. */
  readonly mixesTypes: boolean
  /** Which of null and undefined a field that is not declared as required can be. */
  absences(field: FieldEvidence): readonly DynamicType[]
}

function usedTypes(usage: Usage | undefined, isOpen: boolean, store: Store): DynamicType[] {
  if (!usage) return [...ANY_VALUE]
  const { candidates, conversion } = usage
  const shown = [...usage.types, ...usage.equalled]
  // Equality alone need only rule out an array, whose items MongoDB would try.
  const isSettled = usage.types.size > 0 || (shown.length > 0 && (!store.mixesTypes || conversion))
  const otherwise = candidates?.length ? candidates : shown.length > 0 ? SCALARS : ANY_VALUE
  const types = new Set(isOpen ? ANY_VALUE : isSettled ? shown : [...otherwise, ...shown])
  // A store has one kind of number, and a date is compared with times too.
  if (shown.includes('bigint')) types.add('bigint').delete('number')
  else if (!isOpen && usage.types.has('date')) types.delete('number')
  return [...types]
}

/** The types of each field: those that the options declare, or else those that it is used as. */
export function inferTypes(
  usages: ReadonlyMap<string, Usage>,
  options: DocumentOptions,
  store: Store,
): DocumentShape & { readonly ownTypes: OwnTypes } {
  const known = new Map<string, readonly DynamicType[]>([['', ['object']]])

  const ownTypes: OwnTypes = (path) => {
    const name = path.join('.')
    chargeFor(name)
    let types = known.get(name)
    if (types) return types
    const [usage, declared] = [usages.get(name), declaredAt(options, path)]
    const isOpen =
      !!usage?.isOpen || declared === 'any' || (declared === 'json' && store.mixesTypes)
    const values = typeof declared === 'object' ? [declared.type] : usedTypes(usage, isOpen, store)
    const isUnclear = values.length > 1 || /object|array/.test(`${values}`)
    if (isUnclear && usage?.conversion && !usage.isOpen)
      throw unknownType(name, usage.conversion.origin)
    const isRequired = typeof declared === 'object' && !declared.optional
    types = [...values, ...(isRequired ? [] : store.absences({ path, values, usage, declared }))]
    known.set(name, types)
    return types
  }

  const typesAt = (path: readonly string[]): readonly DynamicType[] => {
    const isKey = path.length > 0 && path.at(-1) !== '*'
    const canLackHolder = isKey && typesAt(path.slice(0, -1)).some((type) => type !== 'object')
    return canLackHolder ? [...ownTypes(path), 'undefined'] : ownTypes(path)
  }
  return { typesAt, ownTypes }
}
