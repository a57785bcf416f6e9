import { expand } from '../../expand/expand.js'
import {
  ATTACHMENT_KEY,
  type AnyFunction,
  type Attachment,
  type Slot,
} from '../../ir/attachment.js'
import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { TREE_VERSION, type Expression, type Tree } from '../../ir/tree.js'
import { twinOf } from '../../predicates/translate.js'
import { createContext, type Options } from '../cases/context.js'
import { normalize } from '../normalize.js'
import { entityOf } from '../types/row/field.js'
import { ownColumn, testOf, truthTest } from './direct-test.js'

/** Gives one test, with captured values as they are now, or nothing if a value is unusual. */
type Clause = (slots: readonly Slot[]) => Filter | undefined

/** A tree's clauses for the model on which it was last used. They hold no captured value. */
const plans = new WeakMap<Tree, { model: Model; clauses: Clause[] | undefined }>()

/**
 * `normalize(expand(fn))`. Most inline predicates are a few direct tests joined by `&&`, such as
 * `(u) => u.age >= min && u.active`, and for those both stages are planned once.
 */
export function filterOf(fn: AnyFunction, model: Model, options: Options): Filter {
  return (!options.negated && planned(fn, model)) || normalize(expand(fn), model, options)
}

function planned(fn: AnyFunction, model: Model): Filter | undefined {
  const attachment = (fn as { [ATTACHMENT_KEY]?: Attachment } | undefined)?.[ATTACHMENT_KEY]
  if (!attachment || twinOf(fn)) return undefined
  const { tree, slots } = attachment
  let plan = plans.get(tree)
  if (plan?.model !== model) plans.set(tree, (plan = { model, clauses: clausesOf(tree, model) }))
  if (!plan.clauses) return undefined
  const parts: Filter[] = []
  for (const clause of plan.clauses) {
    const part = clause(slots)
    if (!part) return undefined
    parts.push(part)
  }
  return parts.length > 1 ? { kind: 'and', parts } : parts[0]
}

function clausesOf(tree: Tree, model: Model): Clause[] | undefined {
  if (tree.version !== TREE_VERSION) return undefined
  const { params, body } = tree.root
  const row = params[0]?.target
  if (params.length !== 1 || row?.kind !== 'local' || body.kind === 'block') return undefined
  const names = new Set<string>()

  const clauseOf = (node: Expression): Clause | undefined => {
    const read = node.kind === 'binary' ? node.left : node
    if (read.kind !== 'member' || typeof read.key !== 'string' || names.has(read.key))
      return undefined
    if (read.object.kind !== 'local' || read.object.id !== row.id) return undefined
    // Two tests of one column may need simplifying.
    names.add(read.key)
    const column = ownColumn(createContext(), entityOf(model, 0), read.key)
    if (!column) return undefined
    const origin = { tree, at: node.at }
    if (node.kind !== 'binary') return always(truthTest(column, origin))
    const { right } = node
    const test = testOf(column, node.operator, origin)
    if (right.kind === 'literal') return always(test?.(right.value))
    return test && right.kind === 'capture'
      ? (slots) => test((slots[right.slot] as Slot)())
      : undefined
  }
  const clauses = (body.kind === 'logical' && body.operator === '&&' ? body.values : [body]).map(
    clauseOf,
  )
  return clauses.every((clause) => clause !== undefined) ? clauses : undefined
}

function always(filter: Filter | undefined): Clause | undefined {
  return filter && (() => filter)
}
