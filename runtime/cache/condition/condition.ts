import { expand, inlineOnRow } from '../../expand/expand.js'
import { ATTACHMENT_KEY, type AnyFunction, type Attachment } from '../../ir/attachment.js'
import type { Condition } from '../../ir/condition.js'
import type { Tree } from '../../ir/tree.js'
import { compositionOf } from '../../predicates/composition.js'
import type { CachedCondition } from '../filter/filter.js'
import { record } from '../hooks.js'
import { journalHooks } from './journal.js'
import { rehearseCondition } from './rehearse.js'
import { addPath, emptyScript, replay, type Script } from './script.js'

/** A rehearsal costs as much as several calls, so a function that is seldom used has none. */
export const CALLS_BEFORE_REUSE = 8

// What one function in the source may spend on rehearsals, and so the most that is stored for it.
const BUDGET = 64
const COST_OF_FAILURE = 4
const MAX_ACTIONS = 20_000

interface CachedFunction {
  calls: number
  spent: number
  actions: number
  script: Script | undefined
}

/**
 * All that the cache stores: a script leads to conditions, those to filters, and those to `where`
 * objects. The key is the tree, which all the closures of one function in the source share.
 */
const store = new WeakMap<Tree, CachedFunction>()

/**
 * `expand(fn)`, or a cached condition with the values for its holes.
 *
 * 1. The interpreter runs as always, and `journal.ts` notes each action on the program's values.
 * 2. `rehearse.ts` runs it again on decoys, which shows where those values go and what was decided.
 * 3. Later calls run only those actions, in `script.ts`, and check each outcome.
 * 4. At a new outcome the interpreter takes over, with the results so far, so nothing runs twice.
 */
export function expandOrReplay(
  fn: AnyFunction,
): Condition | { readonly cached: CachedCondition; readonly values: unknown[] } {
  const entry = entryFor(fn)
  if (!entry || ++entry.calls <= CALLS_BEFORE_REUSE) return expand(fn)
  const mayRehearse = entry.spent < BUDGET
  if (!entry.script && !mayRehearse) return expand(fn)

  const values = [fn]
  const replayed = entry.script ? replay(entry.script, values) : [undefined]
  if (!Array.isArray(replayed)) return { cached: replayed, values }

  const journal = replayed
  const condition = record(journalHooks(journal), () => inlineOnRow(fn))
  if (!mayRehearse) return condition
  const fits = entry.actions + journal.length <= MAX_ACTIONS
  const path = fits && rehearseCondition(journal, condition)
  entry.spent += path ? 1 : COST_OF_FAILURE
  if (path) {
    entry.actions += journal.length
    addPath((entry.script ??= emptyScript()), path)
  }
  return condition
}

/** What `and`, `or` and `not` make is filed under their first part. A stored rule has no tree. */
function entryFor(fn: AnyFunction | undefined): CachedFunction | undefined {
  while (typeof fn === 'function') {
    const tree = (fn as { [ATTACHMENT_KEY]?: Attachment })[ATTACHMENT_KEY]?.tree
    if (tree) {
      let entry = store.get(tree)
      if (!entry) store.set(tree, (entry = { calls: 0, spent: 0, actions: 0, script: undefined }))
      return entry
    }
    const composition = compositionOf(fn)
    fn = composition?.kind === 'condition' ? undefined : composition?.parts[0]
  }
  return undefined
}
