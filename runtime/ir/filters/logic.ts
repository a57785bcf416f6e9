import { charge } from '../budget.js'
import { ExpressionifyError, WRAP_ADAPTER, type ErrorCode, type Origin } from '../error.js'
import type { Comparison, Constant, Filter, Junction, Refused } from '../filter.js'

// They are compared by identity, and `withSql` may come from the other of the ESM and CommonJS builds.
const CONSTANTS = Symbol.for('prisma-expressionify.constants.1')
export const [TRUE, FALSE] = ((globalThis as { [CONSTANTS]?: [Constant, Constant] })[CONSTANTS] ??=
  [
    { kind: 'constant', value: true },
    { kind: 'constant', value: false },
  ])

export function constant(value: unknown): Constant {
  return value ? TRUE : FALSE
}

export function junction(kind: Junction['kind'], filters: readonly Filter[]): Filter {
  const isAnd = kind === 'and'
  let parts: Filter[] = []
  for (const filter of filters) {
    if (filter.kind === kind) for (const part of filter.parts) parts.push(part)
    else if (filter.kind !== 'constant') parts.push(filter)
    else if (filter.value !== isAnd) return constant(filter.value)
  }
  charge(0.25 + (filters.length + parts.length) / 4)
  // Shared parts would otherwise double at every level.
  if (parts.length > 16) parts = [...new Set(parts)]
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? constant(isAnd))
}

export function all(filters: readonly Filter[]): Filter {
  return junction('and', filters)
}

export function any(filters: readonly Filter[]): Filter {
  const filter = junction('or', filters)
  if (filter.kind !== 'or') return filter
  // The cases of one value share its guard: `(g and a) or (g and b)` is `g and (a or b)`.
  const [first] = filter.parts
  const guard = first?.kind === 'and' ? first.parts[0] : undefined
  if (!guard || filter.parts.some((part) => part.kind !== 'and' || part.parts[0] !== guard))
    return filter
  const rests = filter.parts.map((part) => all((part as Junction).parts.slice(1)))
  return all([guard, junction('or', rests)])
}

const OPPOSITE: Record<Comparison, Comparison> = {
  eq: 'ne',
  ne: 'eq',
  lt: 'gte',
  lte: 'gt',
  gt: 'lte',
  gte: 'lt',
}

/** Junctions are shared, so each is negated once. */
const complements = new WeakMap<Junction, Filter>()

/** The filter that holds for exactly the other rows. */
export function negate(filter: Filter): Filter {
  const { daily } = filter
  if (!daily) return complementOf(filter)
  return { ...complementOf(filter), daily: { ...daily, negated: !daily.negated } }
}

function complementOf(filter: Filter): Filter {
  charge(1)
  switch (filter.kind) {
    case 'constant':
      return constant(!filter.value)
    case 'and':
    case 'or': {
      const known = complements.get(filter)
      if (known) return known
      const kind = filter.kind === 'and' ? 'or' : 'and'
      const complement: Junction = { kind, parts: filter.parts.map(negate) }
      complements.set(filter, complement).set(complement, filter)
      return complement
    }
    case 'null':
    case 'exists':
      return { ...filter, negated: !filter.negated }
    case 'type':
      return { ...filter, types: filter.others, others: filter.types }
    case 'compare':
    case 'in':
    case 'text': {
      const { left } = filter
      const right = filter.kind === 'in' ? left : filter.right
      const canBeNull =
        (left.kind === 'column' && left.nullable) || (right.kind === 'column' && right.nullable)
      const orNull = canBeNull && !filter.orNull
      return filter.kind === 'compare'
        ? { ...filter, orNull, operator: OPPOSITE[filter.operator] }
        : { ...filter, orNull, negated: !filter.negated }
    }
    case 'refused':
      return filter
  }
}

export function refusal(
  origin: Origin | undefined,
  problem: string,
  hint: string,
  code: ErrorCode = 'unsupported-operation',
): Refused {
  return { kind: 'refused', error: () => new ExpressionifyError(code, problem, hint, origin) }
}

/** `what` completes "Prisma's where cannot …". */
export function needsSqlFor(what: string, origin: Origin | undefined): Refused {
  const hint = `${WRAP_ADAPTER} Pass the function itself as \`where\`: toWhere() holds no SQL.`
  return refusal(origin, `Prisma's where cannot ${what}.`, hint, 'needs-sql')
}

export function tooComplex(origin?: Origin): ExpressionifyError {
  return new ExpressionifyError(
    'too-complex',
    'Written out for the database, this condition is too large or too deep.',
    'Simplify it. For a long list, use list.includes(row.field).',
    origin,
  )
}

/** The first refusal in a tidied filter. */
export function refusalIn(filter: Filter): Refused | undefined {
  if (filter.kind === 'refused') return filter
  if (filter.kind === 'exists') return refusalIn(filter.where)
  if (filter.kind !== 'and' && filter.kind !== 'or') return undefined
  for (const part of filter.parts) {
    const found = refusalIn(part)
    if (found) return found
  }
  return undefined
}
