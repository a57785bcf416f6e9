import type { Scalar } from '../../../../ir/filter.js'
import type { ScalarField } from '../../../../ir/model.js'
import { fieldOf } from '../../tables/columns.js'

type Bound = (scalar: Scalar) => number

/** The most that a number can be in size, if it is known to be whole. Otherwise Infinity. */
export const wholeBound = boundFor(({ provider }) => (provider === 'sqlite' ? 2 ** 53 : 2 ** 32))

/** The same, if every `Int` keeps to 32 bits, which SQLite does not enforce. */
export const usualBound = boundFor(() => 2 ** 32)

export function isSmallWhole(scalar: Scalar): boolean {
  return wholeBound(scalar) < 2 ** 62
}

function boundFor(ofInt: (field: ScalarField) => number): Bound {
  const bounds = new WeakMap<Scalar, number>()
  const boundOf: Bound = (scalar) => {
    let bound = bounds.get(scalar)
    if (bound === undefined) bounds.set(scalar, (bound = find(scalar)))
    return bound
  }
  const find: Bound = (scalar) => {
    switch (scalar.kind) {
      case 'value':
        return Number.isInteger(scalar.value) ? Math.abs(scalar.value as number) : Infinity
      case 'column': {
        const field = fieldOf(scalar)
        return field?.kind === 'scalar' && field.type === 'Int' ? ofInt(field) : Infinity
      }
      case 'aggregate':
        if (!scalar.value || scalar.summary === 'distinct') return 2 ** 40
        return boundOf(scalar.value) * (scalar.summary || scalar.order ? 1 : 2 ** 28)
      case 'cases':
        return scalar.arms.reduce(
          (most, arm) => Math.max(most, boundOf(arm.value)),
          boundOf(scalar.otherwise),
        )
      case 'computed': {
        const { operation, args } = scalar
        const [first, second] = args as [Scalar, Scalar]
        if (first.type === 'string') return 2 ** 32
        if (first.type === 'date' && !second) return operation === 'time' ? 8.64e15 : 2 ** 20
        if (first.type !== 'number' || /divide|sqrt|power/.test(operation)) return Infinity
        if (!second) return boundOf(first)
        const [a, b] = [boundOf(first), boundOf(second)]
        if (operation === 'remainder' && a + b < Infinity) return Math.min(a, b)
        return operation === 'multiply' ? Math.max(a, 1) * Math.max(b, 1) : a + b
      }
    }
  }
  return boundOf
}
