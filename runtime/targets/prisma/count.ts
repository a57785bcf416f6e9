import type { Field, Model } from '../../ir/model.js'
import { isPlainObject } from '../../ir/values.js'
import { isOperatorName } from './fields.js'
import type { Where } from './target.js'

/**
 * The values that Prisma binds for a `where`. The count may be a little too high, and is never too
 * low. With a `price`, each value counts that often, but for those after the first of a list.
 */
export function countValues(model: Model, where: unknown, price = 1): number {
  if (typeof where !== 'object' || !where) return 0
  let values = 0
  if (Array.isArray(where)) {
    for (const item of where) values += countValues(model, item, price)
    return values
  }
  for (const key in where) {
    const item = (where as Where)[key]
    const field = model.fields.get(key)
    if (isOperatorName(key)) values += countValues(model, item, price)
    else if (field?.kind !== 'relation') values += valuesIn(item, field, price)
    else if (typeof item === 'object' && item) {
      const namesTests = field.list || 'is' in item || 'isNot' in item
      values += countValues(field.target, namesTests ? Object.values(item) : item, price)
    }
  }
  return values
}

function valuesIn(condition: unknown, field: Field | undefined, price: number): number {
  if (condition === null || condition === undefined) return 0
  if (!isPlainObject(condition) || condition.toJSON) return price
  if (field?.kind === 'scalar' && field.type === 'Json') {
    // Prisma repeats the path for each operator, and for the type check beside it.
    const { path, mode: _, ...operators } = condition
    const steps = Array.isArray(path) ? path.length : String(path).split(/[.[]/).length - 1
    const each = field.provider === 'sqlite' ? 4 : 12 + 2 * steps
    return each * Object.keys(operators).length * price
  }
  let values = 0
  for (const key in condition) {
    const operand = condition[key]
    if (Array.isArray(operand) && !field?.list) values += operand.length + price - 1
    else if (key !== 'mode') values += valuesIn(operand, field, price)
  }
  return values
}
