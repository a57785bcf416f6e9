import { ATTACHMENT_KEY, type AnyFunction, type Attachment } from '../../ir/attachment.js'
import type { Condition } from '../../ir/condition.js'
import type { Template } from '../../ir/rehearsal/template.js'
import type { Tree } from '../../ir/tree.js'
import { compositionOf } from '../../predicates/composition.js'
import { expand, inlineOnRow } from '../expand.js'
import { withTape } from '../state/outside.js'
import { journalTape } from './journal.js'
import { rehearse } from './rehearse.js'
import { emptyScript, extend, replay, type Script } from './script.js'

/** A rehearsal costs several calls, so a function that is seldom used has none. */
export const CALLS_BEFORE_REUSE = 8

// What one function in the source may spend on rehearsals, and so the most that is kept for it.
const MAX_REHEARSALS = 64
const MAX_OPERATIONS = 20_000
const FAILURE_COST = 4

interface Memory {
  calls: number
  rehearsals: number
  operations: number
  script: Script | undefined
}

/** By tree, which all the closures of one function in the source share. */
const memories = new WeakMap<Tree, Memory>()

/** A condition that was not built: it is `template` with `values` in its holes. */
export interface Replayed {
  readonly template: Template<Condition>
  readonly values: unknown[]
}

/**
 * `expand`, for a function that is used again and again.
 *
 * 1. The interpreter runs as always, and `journal.ts` notes each operation on a value from outside.
 * 2. `rehearse.ts` runs it again on stand-ins, which shows how those values flow and what was decided.
 * 3. Later calls only do those operations again, in `script.ts`, and check each outcome.
 * 4. At a new outcome the interpreter takes over, with the results so far, so nothing runs twice.
 */
export function expandOrReplay(fn: AnyFunction): Condition | Replayed {
  const memory = memoryOf(fn)
  if (!memory || ++memory.calls <= CALLS_BEFORE_REUSE) return expand(fn)
  const mayRehearse = memory.rehearsals < MAX_REHEARSALS
  if (!memory.script && !mayRehearse) return expand(fn)

  const values: [AnyFunction] = [fn]
  const result = memory.script ? replay(memory.script, values) : [undefined]
  if (!Array.isArray(result)) return { template: result, values }

  const condition = withTape(journalTape(result), () => inlineOnRow(fn))
  if (!mayRehearse) return condition
  const fits = memory.operations + result.length <= MAX_OPERATIONS
  const rehearsal = fits && rehearse(result, condition)
  memory.rehearsals += rehearsal ? 1 : FAILURE_COST
  if (rehearsal) {
    memory.operations += result.length
    extend((memory.script ??= emptyScript()), rehearsal)
  }
  return condition
}

/** What `and`, `or` and `not` make is kept with their first part. A stored rule has no tree. */
function memoryOf(fn: AnyFunction | undefined): Memory | undefined {
  while (typeof fn === 'function') {
    const tree = (fn as { [ATTACHMENT_KEY]?: Attachment })[ATTACHMENT_KEY]?.tree
    if (tree) {
      let memory = memories.get(tree)
      if (!memory) {
        memory = { calls: 0, rehearsals: 0, operations: 0, script: undefined }
        memories.set(tree, memory)
      }
      return memory
    }
    const composition = compositionOf(fn)
    fn = composition?.kind === 'condition' ? undefined : composition?.parts[0]
  }
  return undefined
}
