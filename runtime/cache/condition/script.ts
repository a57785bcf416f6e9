import type { CachedCondition } from '../filter/filter.js'
import type { Journal } from './journal.js'
import { outlineOf } from './outline.js'
import type { Input, Line, Path } from './rehearse.js'

/** The rehearsed paths through one function as a tree, which forks where their outcomes differ. */
export interface Script {
  /** The line to run. There is none at the end of a path, or in an empty script. */
  line: Line | undefined
  /** What follows if the line has its outcome. */
  next: Script | undefined
  /** The same line with another outcome. */
  otherwise: Script | undefined
  /** Set at the end of a path. */
  condition: CachedCondition | undefined
  readonly previous: Script | undefined
}

export function emptyScript(previous?: Script): Script {
  return { line: undefined, next: undefined, otherwise: undefined, condition: undefined, previous }
}

export function addPath(script: Script, { lines, template }: Path): void {
  let place = script
  for (const line of lines) {
    const { index, action } = place.line ?? line
    if (place.condition || index !== line.index || action !== line.action) return
    while (place.line && !Object.is(place.line.outcome, line.outcome)) {
      place = place.otherwise ??= emptyScript(place.previous)
    }
    place.line ??= line
    place = place.next ??= emptyScript(place)
  }
  if (!place.line) place.condition ??= { template, filters: new WeakMap() }
}

/**
 * Does what the interpreter would do with the function in `values[0]`, and puts each result at its
 * line's index. Gives the condition, or at a new outcome the journal of what has been done so far.
 */
export function replay(script: Script, values: unknown[]): CachedCondition | Journal {
  let place = script
  for (let line; (line = place.line);) {
    let value: unknown
    try {
      value = values[line.index] = run(line, values)
    } catch (error) {
      values[line.index] = error
      return journalUpTo(place, values, true)
    }
    const outcome = line.isPinned ? value : outlineOf(value)
    while (!Object.is((place.line as Line).outcome, outcome)) {
      if (!place.otherwise) return journalUpTo(place, values, false)
      place = place.otherwise
    }
    place = place.next as Script
  }
  return place.condition ?? [undefined]
}

function run({ action, inputs }: Line, values: readonly unknown[]): unknown {
  const call = action as (...inputs: unknown[]) => unknown
  // Most actions take two inputs, and making a list of them would cost more than the action.
  return inputs.length === 2
    ? call(valueOf(inputs[0] as Input, values), valueOf(inputs[1] as Input, values))
    : call(...inputs.map((input) => valueOf(input, values)))
}

function valueOf({ index, constant }: Input, values: readonly unknown[]): unknown {
  return index < 0 ? constant : values[index]
}

function journalUpTo(last: Script, values: readonly unknown[], threw: boolean): Journal {
  const journal: Journal = []
  for (let place: Script | undefined = last; place; place = place.previous) {
    const { index, action } = place.line as Line
    journal[index] = { action, value: values[index], threw: threw && place === last }
  }
  return journal
}
