// Native types: what a column can hold, and where the database compares it in a way of its own.
//
//     born Int @db.Year   gives   { domain: 0, and 1901 to 2155 }   so   born === 24   is false
//
// `table.ts` has one line for each type. No other code looks at a native type's name: it asks for the
// facts in `native-type.ts`.

import { ExpressionifyError } from '../../ir/error.js'
import type { Column } from '../../ir/filter.js'
import type { Field, ScalarField } from '../../ir/model.js'
import type { NativeType } from './native-type.js'
import { NATIVE_TYPES, PLAIN, type Entry } from './table.js'

const known = new WeakMap<Field, NativeType>()

/** Throws for a native type that the table lacks. */
export function nativeTypeOf(field: Field | undefined): NativeType {
  if (field?.kind !== 'scalar') return PLAIN
  let type = known.get(field)
  if (!type) {
    const entry = entryOf(field)
    if (!entry) throw new ExpressionifyError('unsupported-operation', ...unknownNativeType(field))
    const args = field.native?.args.map(Number) ?? []
    known.set(field, (type = typeof entry === 'function' ? entry(args, field.type) : entry))
  }
  return type
}

/** The type of the field in which a column ends, or of the list whose item it is. */
export function nativeTypeOfColumn({ fields, itemOf }: Column): NativeType {
  return nativeTypeOf(itemOf ?? fields[fields.length - 1])
}

export function hasKnownType(field: ScalarField): boolean {
  return entryOf(field) !== undefined
}

/** The problem and the hint for a field whose native type the table lacks. */
export function unknownNativeType({ name, native, provider }: ScalarField): [string, string] {
  return [
    `The field ${name} has the native type @db.${native?.name}, and it is not known how ${provider} compares that.`,
    'Test this field in an object filter beside the predicate, or update prisma-expressionify.',
  ]
}

function entryOf({ provider, native, type }: ScalarField): Entry | undefined {
  const { named, defaults } = NATIVE_TYPES[provider]
  if (native) return Object.hasOwn(named, native.name) ? named[native.name] : undefined
  return (defaults as Partial<Record<string, NativeType>>)[type] ?? PLAIN
}
