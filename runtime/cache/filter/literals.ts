import { decoy, decoyProperty, spoil } from '../decoy.js'
import { canHoldValue, type Data } from '../template.js'

/** A copy of some filters or operands with a decoy for each literal, which moves to `values`. */
export function withDecoys<Whole extends object>(whole: Whole, values: unknown[]): Whole {
  const copies = new Map<unknown, Data>()
  const copyOf = (key: string, data: unknown): unknown => {
    // A function may hold a value, and cannot be compared.
    if (typeof data === 'function') spoil()
    if (!canHoldValue(key, data)) return data
    if (copies.has(data)) return copies.get(data)
    const copy = (Array.isArray(data) ? [] : {}) as Data
    let isChanged = false
    for (const [name, part] of Object.entries(data)) {
      if (!isLiteral(data, name)) copy[name] = copyOf(name, part)
      // Negating a test copies it, which must not count as a look at its list.
      else if (name === 'values') copy[name] = decoy(values.push(part) - 1, [])
      else decoyProperty(copy, name, values.push(part) - 1)
      isChanged ||= isLiteral(data, name) || copy[name] !== part
    }
    // Later steps tell constants such as FALSE by their identity.
    copies.set(data, isChanged ? copy : data)
    return copies.get(data)
  }
  return copyOf('', whole) as Whole
}

/** The value of an enum or a boolean does not count, since simplifying has to see it. */
function isLiteral(owner: Data, key: string): boolean {
  const holdsLiteral =
    owner.kind === 'value' ? key === 'value' : owner.kind === 'in' && key === 'values'
  if (!holdsLiteral) return false
  const { type } = (owner.left ?? owner) as Data
  return type !== 'enum' && type !== 'boolean'
}
