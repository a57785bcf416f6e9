import { kept } from '../../ir/values.js'
import type { Column, Comparison, Literal, Test, Value } from '../../ir/filter.js'
import type { Field } from '../../ir/model.js'
import { all, any } from './combine.js'
import { spendOnList } from './limits.js'
import { fieldOf, isNull, isPresent, referenceTo, through } from './path.js'
import { bindable, nearest, storageOf, type Storage } from './storage.js'
import { beyond, type Build, type Part, type Where } from './target.js'
import { collate, textTest } from './text.js'

/**
 * A test of a column that is no Json. `folded` says that its letter case was changed first. The
 * functions below it answer for a value that is not null, and their `where` never holds for null.
 */
export function scalarTest(test: Test, column: Column, folded: boolean, build: Build): Part {
  const field = fieldOf(column)
  const storage = storageOf(field, build.dialect)
  const right = test.kind === 'in' ? undefined : test.right
  const orNull = test.orNull && !folded
  let part: Part
  if (right && right.kind !== 'value') {
    if (right.kind !== 'column' || folded) beyond('compute a value')
    if (test.kind !== 'compare') beyond('look for one column inside another')
    part = compareColumns(column, test.operator, right, storage, build)
    if (orNull) part = any([part, isNull(fieldOf(right), build)])
  } else if (column.type === 'string') part = textTest(test, column, storage, folded, build)
  else if (folded || test.kind === 'text') beyond('read this column as text')
  else if (test.kind === 'in') part = among(field, test.values, test.negated, storage, build)
  else part = compare(field, test.operator, (right as Value).value, storage, build)

  if (field.optional) {
    if (orNull) part = any([part, isNull(field, build)])
    else if (part === true) part = isPresent(field)
  }
  return through(column, part, orNull, build)
}

function compare(
  field: Field,
  operator: Comparison,
  value: Literal,
  storage: Storage | undefined,
  build: Build,
): Part {
  const equality = operator === 'eq' || operator === 'ne'
  if (!equality && !isOrdered(field)) beyond('order enums or booleans')
  const near = nearest(value, storage, build.dialect)
  if (near !== value) {
    if (equality) return operator === 'ne'
    const below = near < value
    operator = operator[0] === 'l' ? (below ? 'lte' : 'lt') : below ? 'gt' : 'gte'
  }
  const operand = bindable(near)
  return { [field.name]: operator === 'eq' ? operand : operators(operator, operand) }
}

/** Spelt out, as an object with a computed key is several times slower to make. */
export function operators(operator: Exclude<Comparison, 'eq'>, operand: unknown): Where {
  switch (operator) {
    case 'ne':
      return { not: operand }
    case 'lt':
      return { lt: operand }
    case 'lte':
      return { lte: operand }
    case 'gt':
      return { gt: operand }
    case 'gte':
      return { gte: operand }
  }
}

function isOrdered(field: Field): boolean {
  return field.kind === 'scalar' && field.type !== 'Boolean' && field.type !== 'Bytes'
}

function among(
  field: Field,
  values: readonly Literal[],
  negated: boolean,
  storage: Storage | undefined,
  build: Build,
): Part {
  const type = field.kind === 'scalar' && field.type
  spendOnList(build, values.length)
  // Booleans have no `in`, and MariaDB compares a decimal with a list as doubles.
  if (type === 'Boolean' || (type === 'Decimal' && build.dialect.pads)) {
    const parts = values.map((it) => compare(field, negated ? 'ne' : 'eq', it, storage, build))
    return negated ? all(parts) : any(parts)
  }
  const held = heldBy(values, storage, build)
  return held.length ? { [field.name]: { [negated ? 'notIn' : 'in']: held } } : negated
}

/** Those of some numbers, decimals or dates that a column can hold. */
export function heldBy(
  values: readonly Literal[],
  storage: Storage | undefined,
  build: Build,
): unknown[] {
  return kept(values, (it) => nearest(it, storage, build.dialect) === it).map(bindable)
}

function compareColumns(
  column: Column,
  operator: Comparison,
  other: Column,
  storage: Storage | undefined,
  build: Build,
): Where {
  const reference = referenceTo(other, column, build)
  const field = fieldOf(column)
  const equality = operator === 'eq' || operator === 'ne'
  requireAlike(field, fieldOf(other), build)
  if (!equality && !isOrdered(field)) beyond('order enums or booleans')
  if (column.type === 'string' && storage !== 'Uuid') {
    if (equality && build.dialect.pads) beyond('tell two columns apart by their trailing spaces')
    collate(column, !equality || storage === 'Citext', build)
  }
  const equals = { equals: reference }
  if (operator === 'eq') return { [field.name]: equals }
  return { [field.name]: operators(operator, operator === 'ne' ? equals : reference) }
}

/** Refuses two fields that Prisma, or the database, does not compare as JavaScript does. */
export function requireAlike(a: Field, b: Field, { dialect }: Build): void {
  const [first, second] = [a, b].map((field) => {
    const storage = storageOf(field, dialect)
    if (storage === 'micro' || storage === 'Char') beyond('compare two columns of this native type')
    const type = field.kind === 'scalar' ? field.type : field.kind === 'enum' && field.enum.name
    return `${type} ${storage}`
  })
  if (first !== second) beyond('compare columns of different types')
}
