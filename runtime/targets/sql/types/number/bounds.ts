import type { Scalar } from '../../../../ir/filter.js'
import { fieldOf } from '../../tables/columns.js'

/** The most that a number can be in size, if it is known to be whole. Otherwise Infinity. */
export function wholeBound(scalar: Scalar): number {
  let bound = bounds.get(scalar)
  if (bound === undefined) bounds.set(scalar, (bound = findBound(scalar)))
  return bound
}

const bounds = new WeakMap<Scalar, number>()

function findBound(scalar: Scalar): number {
  switch (scalar.kind) {
    case 'value':
      return Number.isInteger(scalar.value) ? Math.abs(scalar.value as number) : Infinity
    case 'column': {
      const field = fieldOf(scalar)
      return field?.kind === 'scalar' && field.type === 'Int' ? 2 ** 32 : Infinity
    }
    case 'aggregate':
      if (scalar.summary === 'distinct') return 2 ** 40
      return scalar.value ? wholeBound(scalar.value) * 2 ** 28 : 2 ** 40
    case 'cases':
      return scalar.arms.reduce(
        (most, arm) => Math.max(most, wholeBound(arm.value)),
        wholeBound(scalar.otherwise),
      )
    case 'computed': {
      const [first, second] = scalar.args as [Scalar, Scalar]
      if (first.type === 'string') return 2 ** 32
      if (first.type === 'date') return scalar.operation === 'time' ? 8.64e15 : 2 ** 20
      if (first.type !== 'number' || /divide|sqrt|power/.test(scalar.operation)) return Infinity
      if (!second) return wholeBound(first)
      const [a, b] = [wholeBound(first), wholeBound(second)]
      return scalar.operation === 'multiply' ? Math.max(a, 1) * Math.max(b, 1) : a + b
    }
  }
}

export function isSmallWhole(scalar: Scalar): boolean {
  return wholeBound(scalar) < 2 ** 62
}
