import type { AnyFunction } from '../../ir/attachment.js'
import type { Condition } from '../../ir/condition.js'
import { slotOf, spoil, wasSpoilt } from '../../ir/rehearsal/stand-in.js'
import { fill, isSameData, templateOf, type Template } from '../../ir/rehearsal/template.js'
import { isObject } from '../../ir/values.js'
import { inlineOnRow } from '../expand.js'
import { isBuiltIn } from '../operations/untagged.js'
import { withTape, type Operation, type Tape } from '../state/outside.js'
import { attempt, type Journal } from './journal.js'
import { sortOf, standInFor } from './sort.js'

/** The result of an earlier operation, or with slot -1 a constant of the source. */
export interface Input {
  readonly slot: number
  readonly constant: unknown
}

/** An operation that has to be done on each call, and what the interpreter made of its result. */
export interface Line {
  readonly slot: number
  readonly operation: Operation
  readonly inputs: readonly Input[]
  /** Whether `outcome` is the result itself, and not its sort. */
  readonly isPinned: boolean
  readonly outcome: unknown
}

/** Any call in which the lines have the same outcomes gives this condition. */
export interface Rehearsal {
  readonly lines: readonly Line[]
  readonly condition: Template<Condition>
}

/**
 * Interprets a function again, on stand-ins for the values in its journal. None of the program's
 * code runs. Gives nothing if the interpreter needed more of a value than its sort.
 */
export function rehearse(journal: Journal, expected: Condition): Rehearsal | undefined {
  const lines: Line[] = []
  const values = Array.from(journal, (entry) => entry?.value)
  let slot = 0
  const tape: Tape = {
    run(door, operation, given) {
      const entry = journal[++slot]
      if (entry?.operation !== operation || entry.threw) spoil()
      if (door !== 'perform' && given.every((input) => slotOf(input) === undefined)) {
        const { value, threw } = attempt(operation, given)
        return threw ? spoil() : value
      }
      const isPinned = door === 'pin'
      const outcome = isPinned ? entry.value : sortOf(entry.value)
      if (isPinned && typeof outcome === 'function' && !isStandard(outcome)) spoil()
      lines.push({ slot, operation, inputs: given.map(inputOf), isPinned, outcome })
      return isPinned ? outcome : standInFor(slot, outcome)
    },
    isPrimitive: (value) => !!slotOf(value) && !isObject(values[slotOf(value) as number]),
  }
  wasSpoilt()
  try {
    const fn = standInFor(0, 'function') as AnyFunction
    const condition = templateOf(withTape(tape, () => inlineOnRow(fn)))
    const isFaithful =
      slot === journal.length - 1 && isSameData(fill(condition, values), expected, new Map())
    return isFaithful && !wasSpoilt() ? { lines, condition } : undefined
  } catch {
    return undefined
  }
}

/** An object that the interpreter made is new on each call, and so cannot be a constant. */
function inputOf(input: unknown): Input {
  const slot = slotOf(input)
  if (slot !== undefined) return { slot, constant: undefined }
  return isObject(input) && !isStandard(input) ? spoil() : { slot: -1, constant: input }
}

/** Whether it is one of JavaScript's own functions, which may be kept. A bound one is not. */
function isStandard(value: unknown): boolean {
  if (typeof value !== 'function' || !isBuiltIn(value as AnyFunction)) return false
  const classes = [Array, String, Number, Object, Function, Set, Map, RegExp]
  return [globalThis, Math, ...classes, ...classes.map((each) => each.prototype as object)].some(
    (home) => Object.getOwnPropertyDescriptor(home, value.name)?.value === value,
  )
}
