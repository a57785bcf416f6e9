import { charge } from '../../ir/budget.js'
import type { Cases, Column, Filter, Row, Scalar, Test } from '../../ir/filter.js'
import { constant, FALSE, junction, TRUE } from '../../ir/filters/logic.js'
import { NULL } from '../../ir/filters/states.js'
import { canBeNull, ownerOf } from '../../schema/relations.js'

/** Rewrites the reads of a picked row. A scalar that is then null comes back as nothing. */
interface Substitution {
  filter(filter: Filter): Filter
  scalar(scalar: Scalar): Scalar | undefined
}

/** For where the list has an item: the picked row is read as that item, which is never missing. */
export function whenPresent(picked: Row): Substitution {
  const { row } = picked.pick!
  const own = (column: Column): Column => {
    const parent = column.parent?.fields.length ? own(column.parent) : undefined
    const key = row.id + column.key.slice(`${picked.id}`.length)
    if (column.path) return { ...column, row, key, parent }
    const field = column.fields.at(-1)
    const nullable =
      !!parent?.nullable || (!!field && canBeNull(ownerOf(column), field, column.view))
    const states = nullable ? column.states : column.states & ~NULL
    return { ...column, row, key, parent, nullable, states }
  }
  return substitution((column) => (column.row === picked ? own(column) : column))
}

/** For where the list is empty: every column of the picked row is null. */
export function whenAbsent(picked: Row): Substitution {
  return substitution((column) => (column.row === picked ? undefined : column))
}

function substitution(replace: (column: Column) => Column | undefined): Substitution {
  function filter(part: Filter): Filter {
    charge(2)
    switch (part.kind) {
      case 'constant':
      case 'refused':
        return part
      case 'and':
      case 'or':
        return junction(part.kind, part.parts.map(filter))
      case 'null': {
        const column = replace(part.column)
        return column?.nullable ? { ...part, column } : constant(part.negated === !!column)
      }
      case 'type': {
        const column = replace(part.column)
        const missing = part.column.path?.length ? 'undefined' : 'null'
        return column ? { ...part, column } : constant(part.types.includes(missing))
      }
      case 'exists': {
        const [list, where] = [replace(part.list), filter(part.where)]
        return list && where !== FALSE ? { ...part, list, where } : constant(part.negated)
      }
      default:
        return test(part)
    }
  }

  function test(part: Test): Filter {
    const left = scalar(part.left)
    const right = part.kind === 'in' ? left : scalar(part.right)
    if (!left || !right) return constant(part.orNull)
    const orNull = part.orNull && [left, right].some((it) => it.kind === 'column' && it.nullable)
    return part.kind === 'in' ? { ...part, left, orNull } : { ...part, left, right, orNull }
  }

  function scalar(part: Scalar): Scalar | undefined {
    charge(2)
    switch (part.kind) {
      case 'value':
        return part
      case 'column':
        return replace(part)
      case 'computed': {
        const args = part.args.map(scalar)
        return args.includes(undefined) ? undefined : { ...part, args: args as Scalar[] }
      }
      case 'cases':
        return cases(part)
      case 'aggregate': {
        const [list, value] = [replace(part.list), part.value && scalar(part.value)]
        const order = part.order?.flatMap((by) => {
          const key = scalar(by.key)
          return key ? { ...by, key } : []
        })
        if (list && (value || !part.value))
          return { ...part, list, where: filter(part.where), value, order }
        if (part.type !== 'number' && part.type !== 'bigint') return undefined
        return { kind: 'value', type: part.type, value: part.type === 'number' ? 0 : 0n }
      }
    }
  }

  /** No row that matters takes an arm whose value is null, so such an arm can go. */
  function cases(part: Cases): Scalar | undefined {
    const arms: Cases['arms'][number][] = []
    for (const arm of [...part.arms, { when: TRUE, value: part.otherwise }]) {
      const [when, value] = [filter(arm.when), scalar(arm.value)]
      if (value && when !== FALSE) arms.push({ when, value })
      if (when === TRUE) break
    }
    const otherwise = arms.pop()?.value
    return otherwise && arms.length > 0 ? { ...part, arms, otherwise } : otherwise
  }

  return { filter, scalar }
}
