import { carryOut, withRecording, type Task } from '../../ir/rehearsal/facts.js'
import type { Filter } from '../../ir/filter.js'
import { slotOf, spoil, wasSpoilt } from '../../ir/rehearsal/stand-in.js'
import { fill, isSameData, type Template } from '../../ir/rehearsal/template.js'
import { isObject, isPlainObject } from '../../ir/values.js'

/** What a target wrote for a plan's filter. It holds for all values that pass the tasks. */
export interface Output {
  /** Stands for the target and its settings. */
  readonly key: unknown
  readonly tasks: readonly Task[]
  readonly mould: Mould
}

/** Unlike a template, it gives data that shares nothing, since the caller may change that. */
interface Mould {
  readonly slot: number
  readonly fixed: unknown
  /** For an object, but not for an array. */
  readonly keys: readonly string[] | undefined
  readonly parts: readonly Mould[] | undefined
}

/** How many objects and values an output may have. */
const MAX_SIZE = 20_000

/** Runs a target on a filter whose values are veiled. Gives nothing if it needed to look at one. */
export function outputFor(
  filter: Template<Filter>,
  given: readonly unknown[],
  key: unknown,
  write: (filter: Filter) => unknown,
): Output | undefined {
  const values = [...given]
  const tasks: Task[] = []
  wasSpoilt()
  try {
    const written = withRecording({ values, tasks }, () => write(fill(filter)))
    const mould = mouldOf(written, { left: MAX_SIZE })
    const isFaithful = isSameData(cast(mould, values), write(fill(filter, values)))
    return isFaithful && !wasSpoilt() ? { key, tasks, mould } : undefined
  } catch {
    return undefined
  }
}

/** The output for some values, unless they need another. */
export function reproduce({ tasks, mould }: Output, values: unknown[]): unknown {
  return carryOut(tasks, values) ? cast(mould, values) : undefined
}

function mouldOf(data: unknown, room: { left: number }): Mould {
  if (--room.left < 0) spoil()
  const slot = slotOf(data)
  if (slot !== undefined) return { slot, fixed: undefined, keys: undefined, parts: undefined }
  if (!isObject(data)) return { slot: -1, fixed: data, keys: undefined, parts: undefined }
  const keys = Array.isArray(data) ? undefined : isPlainObject(data) ? Object.keys(data) : spoil()
  const parts = Object.values(data).map((part) => mouldOf(part, room))
  return { slot: -1, fixed: undefined, keys, parts }
}

function cast({ slot, fixed, keys, parts }: Mould, values: readonly unknown[]): unknown {
  if (!parts) return slot < 0 ? fixed : values[slot]
  if (!keys) {
    const list: unknown[] = []
    for (let at = 0; at < parts.length; at++) list.push(cast(parts[at] as Mould, values))
    return list
  }
  const data: Record<string, unknown> = {}
  for (let at = 0; at < parts.length; at++) {
    data[keys[at] as string] = cast(parts[at] as Mould, values)
  }
  return data
}
