import type { Element, Pattern } from '../../ir/tree.js'
import { evaluateKey, expression } from './expression.js'
import { callOnRow } from './row-method.js'
import { ifElse, write } from '../branches/branch.js'
import { getMember } from '../operations/members.js'
import { binary } from '../operations/operators.js'
import { hasGaps, noteMade } from '../values/gaps.js'
import { variantsOf } from '../operations/lists/list-variants.js'
import { restOf } from '../operations/reshape.js'
import { spreadOf } from '../operations/lists/spread.js'
import { mayThrow, siteOf, type Cell, type Frame } from '../state/expansion.js'
import { evaluated, refuse, THROWS, Unknown } from '../values/unknown.js'
import { firstItems, property } from '../values/real.js'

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
  const whole = (): unknown =>
    evaluated(
      expansion,
      refuse(
        site,
        [value],
        'The database cannot take this part of the row apart.',
        'Name each field, and use some(), every() or find() on a list.',
      ),
    )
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
    if (keys.length === 0)
      evaluated(
        expansion,
        ifElse(
          expansion,
          binary(site, '==', value, null),
          () => THROWS,
          () => undefined,
        ),
      )
    const isFixed = !keys.some((key) => key instanceof Unknown)
    const rest = isFixed ? restOf(site, value, keys as PropertyKey[]) : whole()
    return bind(frame, pattern.rest, rest, declares)
  }
  const { items, rest } = pattern
  const count = rest ? Infinity : items.length
  const values = value instanceof Unknown ? [] : firstItems(value as Iterable<unknown>, count)
  const at = (index: number): unknown =>
    value instanceof Unknown
      ? value.fork
        ? getMember(site, value, index)
        : getMember(site, spreadOf(site, value), index)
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
  let value = given
  if (fallback && given === undefined) {
    value = evaluated(frame.expansion, expression(frame, fallback))
  } else if (fallback && given instanceof Unknown && given.term !== frame.expansion.row) {
    const missing = binary(siteOf(frame, target), '===', given, undefined)
    const useFallback = (): unknown => expression(frame, fallback)
    value = evaluated(
      frame.expansion,
      ifElse(frame.expansion, missing, useFallback, () => given),
    )
  }
  bind(frame, target, value, declares)
}
