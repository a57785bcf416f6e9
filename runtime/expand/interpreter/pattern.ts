import type { Element, Pattern } from '../../ir/tree.js'
import { ifElse, write } from '../branches/branch.js'
import { variantsOf } from '../operations/lists/list-variants.js'
import { spreadOf } from '../operations/lists/spread.js'
import { getMember } from '../operations/members.js'
import { binary } from '../operations/operators.js'
import { restOf } from '../operations/reshape.js'
import { mayThrow, siteOf, type Cell, type Frame } from '../state/expansion.js'
import { hasGaps, noteMade } from '../values/gaps.js'
import { firstItems, property } from '../values/real.js'
import { evaluated, refuse, THROWS, Unknown } from '../values/unknown.js'
import { evaluateKey, expression } from './expression.js'
import { callOnRow } from './row-method.js'

const REST_PROBLEM = 'The database cannot take this part of the row apart.'
const REST_HINT = 'Name each field, and use some(), every() or find() on a list.'

/** Destructures a value into variables. `declares` tells a declaration from an assignment. */
export function bind(frame: Frame, pattern: Pattern, value: unknown, declares: boolean): void {
  const { expansion } = frame
  if (pattern.kind === 'local') {
    const cell = frame.cells[pattern.id] as Cell
    if (declares && cell.lexical) cell.branch = expansion.branch
    write(expansion, cell, value)
    return
  }
  const site = siteOf(frame, pattern)
  if (pattern.kind === 'array-pattern' && hasGaps(expansion, value) && Array.isArray(value)) {
    return bind(frame, pattern, variantsOf(site, value), declares)
  }
  mayThrow(expansion)
  if (pattern.kind === 'object-pattern') {
    const keys = pattern.members.map((member) => {
      const key = evaluateKey(frame, member.key)
      const part = evaluated(expansion, getMember(siteOf(frame, member.target), value, key))
      mayThrow(expansion)
      bindElement(frame, member, part, declares)
      return key
    })
    if (!pattern.rest) return
    // With no key before it, nothing has thrown yet for a null.
    if (keys.length === 0) {
      const throws = (): unknown => THROWS
      const checked = ifElse(expansion, binary(site, '==', value, null), throws, () => undefined)
      evaluated(expansion, checked)
    }
    const rest = keys.some((key) => key instanceof Unknown)
      ? evaluated(expansion, refuse(site, [value], REST_PROBLEM, REST_HINT))
      : restOf(site, value, keys as PropertyKey[])
    return bind(frame, pattern.rest, rest, declares)
  }
  const { items, rest } = pattern
  const count = rest ? Infinity : items.length
  const values = value instanceof Unknown ? [] : firstItems(value as Iterable<unknown>, count)
  const at = (index: number): unknown =>
    value instanceof Unknown
      ? getMember(site, value.fork ? value : spreadOf(site, value), index)
      : property(values, index)
  items.forEach(
    (item, index) => item && bindElement(frame, item, evaluated(expansion, at(index)), declares),
  )
  if (!rest) return
  const others =
    value instanceof Unknown
      ? evaluated(expansion, callOnRow(site, spreadOf(site, value), 'slice', [items.length]))
      : noteMade(expansion, values.slice(items.length))
  bind(frame, rest, others, declares)
}

export function bindElement(
  frame: Frame,
  { target, fallback }: Element,
  given: unknown,
  declares: boolean,
): void {
  // The row itself is never undefined.
  const mayBeMissing =
    given instanceof Unknown ? given.term !== frame.expansion.row : given === undefined
  if (!fallback || !mayBeMissing) return bind(frame, target, given, declares)
  const missing = given === undefined || binary(siteOf(frame, target), '===', given, undefined)
  const useFallback = (): unknown => expression(frame, fallback)
  const value = ifElse(frame.expansion, missing, useFallback, () => given)
  bind(frame, target, evaluated(frame.expansion, value), declares)
}
