import { spoil, standIn, veil } from '../../ir/rehearsal/stand-in.js'
import { canHoldValue, isSameData } from '../../ir/rehearsal/template.js'

type Data = Record<string, unknown>

/** What a step must give for the rest of its plan to hold: the same data, but for the literals. */
export interface Pattern {
  /** Where the literal goes, or -1 if this is none. */
  readonly slot: number
  readonly fixed: unknown
  /** For data with a literal inside: a pattern for each property. */
  readonly parts: readonly { readonly key: string; readonly pattern: Pattern }[] | undefined
}

/** The values of an enum or a boolean are states, on which simplifying does depend. */
function isLiteral(owner: Data, key: string): boolean {
  const holdsLiteral =
    owner.kind === 'value' ? key === 'value' : owner.kind === 'in' && key === 'values'
  if (!holdsLiteral) return false
  const { type } = (owner.left ?? owner) as Data
  return type !== 'enum' && type !== 'boolean'
}

/** Moves the literals of a step's result to the end of `values`. Gives it with stand-ins for them. */
export function abstract<Result>(result: Result, values: unknown[]): [Result, Pattern] {
  const seen = new Map<unknown, [unknown, Pattern]>()
  const visit = (key: string, data: unknown): [unknown, Pattern] => {
    // A function may hold a value, and cannot be compared.
    if (typeof data === 'function') spoil()
    const asItIs: [unknown, Pattern] = [data, { slot: -1, fixed: data, parts: undefined }]
    if (!canHoldValue(key, data)) return asItIs
    if (seen.has(data)) return seen.get(data) as [unknown, Pattern]
    const copy = (Array.isArray(data) ? [] : {}) as Data
    const parts = Object.keys(data).map((name) => {
      if (!isLiteral(data, name)) {
        const [part, pattern] = visit(name, data[name])
        copy[name] = part
        return { key: name, pattern }
      }
      const slot = values.push(data[name]) - 1
      // A test is copied when it is negated, which must not count as a look at its list.
      if (name === 'values') copy[name] = standIn(slot, [])
      else veil(copy, name, slot)
      return { key: name, pattern: { slot, fixed: undefined, parts: undefined } }
    })
    const varies = parts.some(({ pattern }) => pattern.slot >= 0 || pattern.parts)
    seen.set(data, varies ? [copy, { slot: -1, fixed: undefined, parts }] : asItIs)
    return seen.get(data) as [unknown, Pattern]
  }
  return visit('', result) as [Result, Pattern]
}

/** Whether data fits a pattern. Its literals go to their slots in `values`, which are empty. */
export function matches(
  { slot, fixed, parts }: Pattern,
  data: unknown,
  values: unknown[],
): boolean {
  if (slot >= 0) return isSameData((values[slot] ??= data), data)
  if (!parts) return fixed === data || isSameData(fixed, data)
  if (typeof data !== 'object' || data === null) return false
  let count = 0
  for (const key in data) {
    const part = parts[count++]
    if (part?.key !== key || !matches(part.pattern, (data as Data)[key], values)) return false
  }
  return count === parts.length
}
