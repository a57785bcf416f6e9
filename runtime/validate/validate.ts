import { inlinerOf } from '../expand/call.js'
import { recipeOf } from '../expand/recipe.js'
import { attachmentOf, requireFunction, type AnyFunction } from '../tree/attachment.js'
import { blameCall, type Blame } from './blame.js'
import { record } from './record.js'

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

function explainFailure(predicate: AnyFunction, value: unknown): Blame | undefined {
  try {
    const call = inlinerOf(predicate, false) && record(predicate, value)
    return call && !call.value ? blameCall(call) : undefined
  } catch {
    // The verdict stands even if the tree cannot be followed.
    return undefined
  }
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
  const pairs = rules.map(
    (rule) =>
      (Array.isArray(rule) && typeof rule[1] !== 'function' ? rule : [rule]) as [
        (value: Value) => unknown,
        string?,
      ],
  )
  for (const [predicate] of pairs) requireFunction('validate', predicate)
  for (const [index, [predicate, message]] of pairs.entries()) {
    const verdict = predicate(value)
    // Waiting for a plain verdict would let other code change the value before it is explained.
    const isAsync = typeof (verdict as PromiseLike<unknown> | undefined)?.then === 'function'
    if (isAsync ? await verdict : verdict) continue
    const { clause, values = {} } =
      (!isAsync && explainFailure(predicate, value)) || ({} as Partial<Blame>)
    const rule =
      attachmentOf(predicate)?.tree.name ??
      ((!recipeOf(predicate) && predicate.name) || `rule ${index + 1}`)
    return {
      ok: false,
      rule,
      clause,
      values,
      message: message ?? `${rule} failed${clause ? `: ${clause}` : ''}`,
    }
  }
  return { ok: true }
}
