import { inlineOnRow } from '../../expand/expand.js'
import { isBuiltIn } from '../../expand/operations/untagged.js'
import type { AnyFunction } from '../../ir/attachment.js'
import type { Condition } from '../../ir/condition.js'
import { isObject } from '../../ir/values.js'
import { indexOf, rehearse, spoil, withoutHooks } from '../decoy.js'
import type { Action, Hooks } from '../hooks.js'
import { fill, isSameData, templateOf, type Template } from '../template.js'
import { isVetted } from '../vetted.js'
import type { Journal } from './journal.js'
import { decoyFor, outlineOf } from './outline.js'

/** The result of the action at `index`, or with index -1 a constant of the source. */
export interface Input {
  readonly index: number
  readonly constant: unknown
}

/** An action that each call has to run, and what the interpreter saw of its result. */
export interface Line {
  readonly index: number
  readonly action: Action
  readonly inputs: readonly Input[]
  /** Whether `outcome` is the result itself, and not its outline. */
  readonly isPinned: boolean
  readonly outcome: unknown
}

/** Any call in which the lines have the same outcomes gives this condition. */
export interface Path {
  readonly lines: readonly Line[]
  readonly template: Template<Condition>
}

/**
 * Interprets a function again, on decoys for the values in its journal. None of the program's code
 * runs. Gives nothing if that needs more of a value than its outline, or does not lead to `expected`.
 */
export function rehearseCondition(journal: Journal, expected: Condition): Path | undefined {
  const lines: Line[] = []
  const values = Array.from(journal, (entry) => entry?.value)
  let index = 0
  const hooks: Hooks = {
    act(kind, action, given) {
      const entry = journal[++index]
      if (entry?.action !== action || entry.threw) spoil()
      const { value } = entry
      const isPinned = kind === 'pin'
      const isUnvetted = isPinned && typeof value === 'function' && !isVettedBuiltin(value)
      if (isUnvetted) spoil()
      if (kind !== 'perform' && given.every((input) => indexOf(input) === undefined)) {
        return onConstants(action, given)
      }
      const outcome = isPinned ? value : outlineOf(value)
      lines.push({ index, action, inputs: given.map(inputOf), isPinned, outcome })
      return isPinned ? outcome : decoyFor(index, outcome)
    },
    standsForPrimitive: (value) => !!indexOf(value) && !isObject(values[indexOf(value) as number]),
    enterOperation: (kind, name) => void (isVetted(kind, name) || spoil()),
  }
  return rehearse(hooks, () => {
    const template = templateOf(inlineOnRow(decoyFor(0, 'function') as AnyFunction))
    const isFaithful =
      index === journal.length - 1 && isSameData(fill(template, values), expected, new Map())
    return isFaithful ? { lines, template } : undefined
  })
}

/** An action on what the source itself holds gives the same on each call, and so needs no line. */
function onConstants(action: Action, inputs: unknown[]): unknown {
  try {
    return withoutHooks(() => action(...(inputs as never[])))
  } catch {
    return spoil()
  }
}

/** An object that the interpreter made is new on each call, and so cannot be a constant. */
function inputOf(input: unknown): Input {
  const index = indexOf(input)
  if (index !== undefined) return { index, constant: undefined }
  return isObject(input) && !isStandard(input) ? spoil() : { index: -1, constant: input }
}

function isVettedBuiltin(fn: { readonly name: string }): boolean {
  return isStandard(fn) && isVetted('builtin', fn.name)
}

/** Whether it is one of JavaScript's own functions, which hold no user data. A bound one is not. */
function isStandard(value: unknown): boolean {
  if (typeof value !== 'function' || !isBuiltIn(value as AnyFunction)) return false
  const classes = [Array, String, Number, Object, Function, Set, Map, RegExp]
  return [globalThis, Math, ...classes, ...classes.map((each) => each.prototype as object)].some(
    (home) => Object.getOwnPropertyDescriptor(home, value.name)?.value === value,
  )
}
