import type { AnyFunction } from '../../ir/attachment.js'
import type { Condition } from '../../ir/condition.js'
import type { Template } from '../../ir/rehearsal/template.js'
import type { Journal } from './journal.js'
import type { Input, Line, Rehearsal } from './rehearse.js'
import { sortOf } from './sort.js'

/** The rehearsals of one function as a tree, which forks where their outcomes differ. */
export interface Script {
  /** The line to run. There is none at the end of a rehearsal, or in an empty script. */
  line: Line | undefined
  /** What follows if the line has its outcome. */
  next: Script | undefined
  /** The same line with another outcome. */
  otherwise: Script | undefined
  condition: Template<Condition> | undefined
  readonly previous: Script | undefined
}

export function emptyScript(previous?: Script): Script {
  return { line: undefined, next: undefined, otherwise: undefined, condition: undefined, previous }
}

export function extend(script: Script, { lines, condition }: Rehearsal): void {
  let place = script
  for (const line of lines) {
    const { slot, operation } = place.line ?? line
    if (place.condition || slot !== line.slot || operation !== line.operation) return
    while (place.line && !Object.is(place.line.outcome, line.outcome)) {
      place = place.otherwise ??= emptyScript(place.previous)
    }
    place.line ??= line
    place = place.next ??= emptyScript(place)
  }
  if (!place.line) place.condition ??= condition
}

/**
 * Does what the interpreter would do with the function in `values[0]`, and puts each result in its
 * slot. Gives the condition, or at an outcome that is new, the journal of what has been done.
 */
export function replay(
  script: Script,
  values: [AnyFunction, ...unknown[]],
): Template<Condition> | Journal {
  let place = script
  for (let line; (line = place.line);) {
    let value: unknown
    try {
      value = values[line.slot] = run(line, values)
    } catch (error) {
      values[line.slot] = error
      return journalUpTo(place, values, true)
    }
    const outcome = line.isPinned ? value : sortOf(value)
    while (!Object.is((place.line as Line).outcome, outcome)) {
      if (!place.otherwise) return journalUpTo(place, values, false)
      place = place.otherwise
    }
    place = place.next as Script
  }
  return place.condition ?? [undefined]
}

function run({ operation, inputs }: Line, values: readonly unknown[]): unknown {
  const call = operation as (...inputs: unknown[]) => unknown
  if (inputs.length === 0) return call()
  const first = valueOf(inputs[0] as Input, values)
  // Spelt out, as making a list of the arguments would cost more than most operations.
  if (inputs.length === 1) return call(first)
  if (inputs.length === 2) return call(first, valueOf(inputs[1] as Input, values))
  return call(...inputs.map((input) => valueOf(input, values)))
}

function valueOf({ slot, constant }: Input, values: readonly unknown[]): unknown {
  return slot < 0 ? constant : values[slot]
}

function journalUpTo(last: Script, values: readonly unknown[], threw: boolean): Journal {
  const journal: Journal = []
  for (let place: Script | undefined = last; place; place = place.previous) {
    const { slot, operation } = place.line as Line
    journal[slot] = { operation, value: values[slot], threw: threw && place === last }
  }
  return journal
}
