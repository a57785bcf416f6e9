import { inlinerOf } from '../expand/interpreter/call.js'
import { attachmentOf, requireFunction, type AnyFunction } from '../ir/attachment.js'
import { compositionOf, flatParts } from '../predicates/composition.js'
import { anyOf, blameCall, type Blame } from './blame.js'
import { record } from './record.js'

// `validate(user, isAdult)` gives `{ ok: false, clause: 'user.age >= 18', … }` in three steps:
// 1. Each rule runs as ordinary JavaScript, which alone decides the result.
// 2. `record.ts` runs the one that failed again, through its tree, and keeps every value.
// 3. `blame.ts` finds the innermost clause in that record that decided it.

/** A predicate, which may be async or untagged, perhaps with the message for when it fails. */
export type Rule<Value> =
  ((value: Value) => unknown) | readonly [predicate: (value: Value) => unknown, message: string]

export type Validation =
  | { readonly ok: true }
  | {
      readonly ok: false
      /** The function's name, or its place if it has none: 'rule 2'. */
      readonly rule: string
      /** The source of the innermost clause that failed. A function without a tree has none. */
      readonly clause: string | undefined
      /** What the clause read, by its source text. */
      readonly values: Record<string, unknown>
      readonly message: string
    }

/** Whether a rule holds, and a way to ask why. */
type Checked = [holds: boolean, explain: () => Blame | undefined]

/** Goes into and(), or() and not(), so that their parts too may be async, and run once. */
async function check(predicate: AnyFunction, value: unknown): Promise<Checked> {
  const composition = compositionOf(predicate)
  if (composition?.kind === 'not') {
    const [holds, explain] = await check(composition.parts[0] as AnyFunction, value)
    return [!holds, explain]
  }
  if (composition && composition.kind !== 'condition') {
    const isAnd = composition.kind === 'and'
    const passed: Checked[] = []
    for (const part of flatParts(composition.kind, composition.parts)) {
      const checked = await check(part, value)
      if (checked[0] !== isAnd) return checked
      passed.push(checked)
    }
    return [isAnd, () => anyOf(passed.map(([, explain]) => explain()))]
  }
  const result = predicate(value as never)
  const holds = !!(await result)
  const explain = (): Blame | undefined => {
    if ((result as PromiseLike<unknown> | undefined)?.then || !inlinerOf(predicate, false))
      return undefined
    try {
      const call = record(predicate, value)
      return !!call.value === holds ? blameCall(call) : undefined
    } catch {
      // The verdict stands even if the tree cannot be followed.
      return undefined
    }
  }
  return [holds, explain]
}

/**
 * Runs rules in order, and says why the first that fails does. A rule that throws rejects.
 *
 * @example
 * const result = await validate(user, isActive, [isAdult, 'You must be 18.'])
 * // { ok: false, rule: 'isAdult', clause: 'user.age >= 18', values: { 'user.age': 16 }, message }
 */
export async function validate<Value>(
  value: Value,
  ...rules: Rule<NoInfer<Value>>[]
): Promise<Validation> {
  const pairs = rules.map((rule) =>
    Array.isArray(rule) && typeof rule[1] !== 'function' ? rule : [rule],
  ) as [predicate: (value: Value) => unknown, message?: string][]
  for (const [predicate] of pairs) requireFunction('validate', predicate)
  for (const [index, [predicate, message]] of pairs.entries()) {
    const [holds, explain] = await check(predicate, value)
    if (holds) continue
    const { clause, values = {} }: Partial<Blame> = explain() ?? {}
    const rule =
      attachmentOf(predicate)?.tree.name ??
      ((!compositionOf(predicate) && predicate.name) || `rule ${index + 1}`)
    const fallback = `${rule} failed${clause ? `: ${clause}` : ''}`
    return { ok: false, rule, clause, values, message: message ?? fallback }
  }
  return { ok: true }
}
