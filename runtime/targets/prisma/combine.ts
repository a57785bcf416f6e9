import type { Field, Model, RelationField } from '../../ir/model.js'
import { isJson } from '../../schema/relations.js'
import type { Part, Where } from './target.js'

/** Given the model, conditions on one field or one to-one relation are merged. */
export function all(parts: readonly Part[], model?: Model): Part {
  let where: Where | undefined
  let choices: Where[][] | undefined
  for (const part of parts) {
    if (part === false) return false
    if (part === true) continue
    where ??= {}
    for (const key in part) {
      const value = part[key]
      if (key === 'OR') (choices ??= []).push(value as Where[])
      else if (!Object.hasOwn(where, key)) where[key] = value
      else if (key === 'AND') for (const item of value as Where[]) also(where, item)
      else {
        const both = merge(model?.fields.get(key), where[key], value)
        if (both) where[key] = both
        else also(where, { [key]: value })
      }
    }
  }
  if (where && choices) {
    if (model && choices[1]) choices = shareAbsence(choices, model)
    // A chain of early returns must not gain an `AND` at every level.
    const outermost = choices[1] ? choices.findLast((or) => or.some((it) => it.OR)) : choices[0]
    for (const OR of choices) {
      if (OR === outermost) where.OR = OR
      else also(where, { OR })
    }
  }
  return where ?? true
}

/** `(absent or a) and (absent or b)` is `absent or (a and b)`, with one join. */
function shareAbsence(choices: readonly Where[][], model: Model): Where[][] {
  const firsts = new Map<string, Where>()
  return choices.filter(([absent, present, more]) => {
    const key = soleKey(absent!)
    const field = key && model.fields.get(key)
    if (!field || more || !isAbsence(field, absent![key] as Where | null)) return true
    if (soleKey(present!) !== key || !isShorthand(field, present![key] as Where)) return true
    const first = firsts.get(key)
    if (first) first[key] = merge(field, first[key], present![key])
    else firsts.set(key, present!)
    return !first
  })
}

function also(where: Where, item: Where): void {
  ;((where.AND ??= []) as Where[]).push(item)
}

function merge(field: Field | undefined, first: unknown, second: unknown): unknown {
  if (!field || field.list || !first || !second) return undefined
  const [a, b] = [first as Where, second as Where]
  if (field.kind === 'relation') {
    if (needsIs(field) || a.isNot || b.isNot) return undefined
    return a.isNot === null ? b : b.isNot === null ? a : all([a, b], field.target)
  }
  if (isJson(field)) return undefined
  // No other filter of a field holds for null.
  if (a.not === null) return b
  if (b.not === null) return a
  const disjoint = isOperators(a) && isOperators(b) && !Object.keys(b).some((key) => key in a)
  return disjoint && Object.assign(a, b)
}

function isOperators(value: Where): boolean {
  return value.constructor === Object && !value.mode && !value.toJSON
}

/** Given the model, branches on one to-one relation share a join, and null tests are not repeated. */
export function any(parts: readonly Part[], model?: Model): Part {
  const branches: Where[] = []
  let seen: Map<string, Where[]> | undefined
  for (const part of parts) {
    if (part === true) return true
    if (part === false) continue
    for (const branch of soleKey(part) === 'OR' ? (part.OR as Where[]) : [part]) {
      const key = model && soleKey(branch)
      const field = key && model.fields.get(key)
      if (field) {
        const value = branch[key] as Where | null
        const absent = isAbsence(field, value)
        if (absent || isShorthand(field, value)) {
          const name = absent ? `${key} null` : key
          const group = (seen ??= new Map()).get(name)
          if (group) {
            if (!absent) group.push(value)
            continue
          }
          seen.set(name, absent ? [] : [branch, value!])
        }
      }
      branches.push(branch)
    }
  }
  for (const [key, [branch, ...group]] of seen ?? []) {
    if (group[1]) branch![key] = any(group, (model!.fields.get(key) as RelationField).target)
  }
  return branches[1] ? { OR: branches } : (branches[0] ?? false)
}

/** `isNot` is only ever given null, or a filter that every row passes. */
function isAbsence(field: Field, value: Where | null): boolean {
  return value === null || (field.kind === 'relation' && !!value.isNot)
}

function isShorthand(field: Field, value: Where | null): boolean {
  return (
    field.kind === 'relation' && !field.list && !needsIs(field) && !!value && !('isNot' in value)
  )
}

function soleKey(where: Where): string | undefined {
  const keys = Object.keys(where)
  return keys[1] ? undefined : keys[0]
}

/** Whether `{ relation: where }` could be read as a relation filter, or as a composite's value. */
export function needsIs({ target }: RelationField): boolean {
  return target.kind === 'type' || target.fields.has('is') || target.fields.has('isNot')
}
